//! Other stacks' message types, loaded when a node needs them and handled in their serialized form.
//!
//! r2r knows only the types that were there when it was built. This way one build serves every stack.

use std::ffi::c_void;

use libloading::Library;
use r2r_rcl::{self as rcl, rosidl_message_type_support_t};

/// What the middleware needs of one message type.
pub(in crate::ros) struct Support {
    handle: unsafe extern "C" fn() -> *const rosidl_message_type_support_t,
    create: unsafe extern "C" fn() -> *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
}

impl Support {
    /// `name` is as in `tf2_msgs/msg/TFMessage`.
    pub(in crate::ros) fn load(name: &str) -> Result<Self, String> {
        // SAFETY: these are the signatures that rosidl generates under these names.
        unsafe {
            Ok(Self {
                handle: handle("message", name)?,
                create: function(name, "generator_c", "", "__create")?,
                destroy: function(name, "generator_c", "", "__destroy")?,
            })
        }
    }

    pub(in crate::ros) fn handle(&self) -> &'static rosidl_message_type_support_t {
        // SAFETY: it points into a library that is never unloaded.
        unsafe { &*(self.handle)() }
    }

    pub(in crate::ros) fn create(&self) -> *mut c_void {
        // SAFETY: it takes nothing.
        unsafe { (self.create)() }
    }

    /// # Safety
    /// Here and below, `message` must come from [`Self::create`].
    pub(in crate::ros) unsafe fn destroy(&self, message: *mut c_void) {
        unsafe { (self.destroy)(message) }
    }

    /// Empty if the middleware fails, which no decoder accepts.
    pub(in crate::ros) unsafe fn serialize(&self, message: *const c_void) -> Vec<u8> {
        unsafe {
            let mut array = rcl::rcutils_get_zero_initialized_uint8_array();
            rcl::rcutils_uint8_array_init(&mut array, 0, &rcl::rcutils_get_default_allocator());
            let done = rcl::rmw_serialize(message, self.handle(), &mut array) == 0 && !array.buffer.is_null();
            let bytes = done.then(|| std::slice::from_raw_parts(array.buffer, array.buffer_length).to_vec());
            rcl::rcutils_uint8_array_fini(&mut array);
            bytes.unwrap_or_default()
        }
    }

    /// Returns whether the bytes have this type's layout.
    pub(in crate::ros) unsafe fn deserialize(&self, bytes: &[u8], message: *mut c_void) -> bool {
        unsafe {
            let array = rcl::rcl_serialized_message_t {
                buffer: bytes.as_ptr().cast_mut(),
                buffer_length: bytes.len(),
                buffer_capacity: bytes.len(),
                allocator: rcl::rcutils_get_default_allocator(),
            };
            rcl::rmw_deserialize(&array, self.handle(), message) == 0
        }
    }
}

/// The function that gives the type support of a `message` or a `service`.
///
/// # Safety
/// `T` must be the type support of that kind.
pub(in crate::ros) unsafe fn handle<T>(
    kind: &str,
    name: &str,
) -> Result<unsafe extern "C" fn() -> *const T, String> {
    let prefix = format!("rosidl_typesupport_c__get_{kind}_type_support_handle__");
    unsafe { function(name, "typesupport_c", &prefix, "") }
}

/// A function that rosidl generated for the type `name`, from one of its package's libraries.
unsafe fn function<F: Copy>(name: &str, library: &str, prefix: &str, suffix: &str) -> Result<F, String> {
    let package = name.split('/').next().unwrap_or(name);
    let fail = |cause| {
        let debian = format!("ros-{}-{}", r2r::ROS_DISTRO, package.replace('_', "-"));
        format!(
            "the message type {name} is missing; install {debian}, or build {package} with colcon, and source it \
             before you start this node ({cause})"
        )
    };
    let symbol = format!("{prefix}{}{suffix}", name.replace('/', "__"));
    unsafe {
        let library = Library::new(format!("lib{package}__rosidl_{library}.so")).map_err(fail)?;
        Box::leak(Box::new(library)).get(symbol.as_bytes()).map(|function| *function).map_err(fail)
    }
}

/// Declares a message type that holds its serialized bytes. Call its `load` before r2r gets to see it.
macro_rules! message {
    ($visibility:vis $type:ident, $name:expr) => {
        #[derive(Clone, Debug, Default, serde::Deserialize, serde::Serialize)]
        $visibility struct $type($visibility Vec<u8>);

        impl $type {
            $visibility fn load() -> Result<&'static $crate::ros::runtime::Support, String> {
                use std::sync::LazyLock;
                use $crate::ros::runtime::Support;
                static SUPPORT: LazyLock<Result<Support, String>> = LazyLock::new(|| Support::load($name));
                SUPPORT.as_ref().map_err(String::clone)
            }

            fn support() -> &'static $crate::ros::runtime::Support {
                Self::load().expect("a type is loaded before it is used")
            }
        }

        // SAFETY: r2r passes these only messages from `create_msg`.
        impl r2r::WrappedTypesupport for $type {
            type CStruct = std::ffi::c_void;

            fn get_ts() -> &'static r2r_rcl::rosidl_message_type_support_t {
                Self::support().handle()
            }

            fn create_msg() -> *mut Self::CStruct {
                Self::support().create()
            }

            fn destroy_msg(message: *mut Self::CStruct) {
                unsafe { Self::support().destroy(message) }
            }

            fn from_native(message: &Self::CStruct) -> Self {
                Self(unsafe { Self::support().serialize(message) })
            }

            fn copy_to_native(&self, message: &mut Self::CStruct) {
                if !unsafe { Self::support().deserialize(&self.0, message) } {
                    log::error!("the installed {} has other fields than Cordon knows", $name);
                }
            }
        }
    };
}

/// The same for a service, with the names of the types for its request and its response.
macro_rules! service {
    ($type:ident($request:ident, $response:ident), $name:literal) => {
        $crate::ros::runtime::message!($request, concat!($name, "_Request"));
        $crate::ros::runtime::message!($response, concat!($name, "_Response"));

        #[derive(Clone, Debug)]
        struct $type;

        impl $type {
            fn load() -> Result<&'static r2r_rcl::rosidl_service_type_support_t, String> {
                $request::load().and($response::load())?;
                // SAFETY: it points into a library that is never unloaded.
                unsafe { Ok(&*$crate::ros::runtime::handle("service", $name)?()) }
            }
        }

        impl r2r::WrappedServiceTypeSupport for $type {
            type Request = $request;
            type Response = $response;

            fn get_ts() -> &'static r2r_rcl::rosidl_service_type_support_t {
                Self::load().expect("a type is loaded before it is used")
            }
        }
    };
}

pub(in crate::ros) use {message, service};
