//! Parameter values as `rcl` reads them, so that a file means the same to our nodes as to any other.

use std::ffi::{CStr, CString, c_char};
use std::{ptr, slice};

use r2r_rcl as rcl;
use serde_json::Value;

use crate::ros::RosError;

/// A parameter's value, for the nodes that match a pattern.
pub(super) struct Override {
    pub(super) nodes: String,
    pub(super) name: String,
    pub(super) value: Value,
}

/// The values in `-p NAME:=VALUE` or `--params-file FILE`.
pub(super) fn read(flag: &str, word: &str) -> Result<Vec<Override>, RosError> {
    let refused = || RosError::input(format!("ROS 2 cannot read `{flag} {word}`"));
    let words = ["--ros-args", flag, word].map(|word| CString::new(word).unwrap_or_default());
    let pointers = words.each_ref().map(|word| word.as_ptr());
    let mut table = ptr::null_mut();
    // SAFETY: the words outlive the parse. The table is our own copy, which is read only if there is one.
    unsafe {
        let (mut arguments, allocator) =
            (rcl::rcl_get_zero_initialized_arguments(), rcl::rcutils_get_default_allocator());
        if rcl::rcl_parse_arguments(pointers.len() as i32, pointers.as_ptr(), allocator, &mut arguments) != 0
        {
            return Err(refused());
        }
        let outcome = rcl::rcl_arguments_get_param_overrides(&arguments, &mut table);
        rcl::rcl_arguments_fini(&mut arguments);
        let Some(filled) = table.as_ref() else {
            return if outcome == 0 { Ok(Vec::new()) } else { Err(refused()) };
        };
        let overrides = copy(filled);
        rcl::rcl_yaml_node_struct_fini(table);
        Ok(overrides)
    }
}

/// # Safety
/// `table` must be as `rcl` filled it.
unsafe fn copy(table: &rcl::rcl_params_t) -> Vec<Override> {
    let mut overrides = Vec::new();
    // SAFETY: each array has the length that stands beside it, and each string ends.
    unsafe {
        let sections = array(table.params, table.num_nodes);
        for (nodes, section) in array(table.node_names, table.num_nodes).iter().zip(sections) {
            let values = array(section.parameter_values, section.num_params);
            for (name, variant) in array(section.parameter_names, section.num_params).iter().zip(values) {
                let real = |number: &f64| match number.is_finite() {
                    true => Value::from(*number),
                    false => number.to_string().into(),
                };
                let value = (variant.bool_value.as_ref().map(|flag| Value::from(*flag)))
                    .or(variant.integer_value.as_ref().map(|number| Value::from(*number)))
                    .or(variant.double_value.as_ref().map(real))
                    .or(text(variant.string_value).map(Value::from))
                    // No parameter of ours takes a list, so its items do not matter.
                    .unwrap_or(Value::Array(Vec::new()));
                let named = text(*nodes).zip(text(*name));
                overrides.extend(named.map(|(nodes, name)| Override { nodes, name, value }));
            }
        }
    }
    overrides
}

/// # Safety
/// Unless it is null, `first` must point to `length` items.
unsafe fn array<'a, T>(first: *const T, length: usize) -> &'a [T] {
    if first.is_null() { &[] } else { unsafe { slice::from_raw_parts(first, length) } }
}

/// # Safety
/// Unless it is null, `first` must point to a C string.
unsafe fn text(first: *const c_char) -> Option<String> {
    (!first.is_null()).then(|| unsafe { CStr::from_ptr(first) }.to_string_lossy().into())
}
