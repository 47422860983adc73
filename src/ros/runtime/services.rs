//! The six services behind `ros2 param`.
//!
//! r2r has its own, but they cannot refuse a value with our reason, and panic when a client has left.

use r2r::rcl_interfaces::msg::{
    ListParametersResult, Parameter, ParameterDescriptor, ParameterValue, SetParametersResult,
};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters,
    SetParametersAtomically,
};
use r2r::{Node, QosProfile, ServiceRequest, WrappedServiceTypeSupport};
use serde_json::Value;

use super::parameters::Parameters;
use super::queue::Queue;

// The type codes of `rcl_interfaces/ParameterType`.
const BOOL: u8 = 1;
const INTEGER: u8 = 2;
const DOUBLE: u8 = 3;
const STRING: u8 = 4;

/// A service's queue depth. The middleware preallocates memory for each entry.
const DEPTH: usize = 32;

struct Service<T: WrappedServiceTypeSupport>(Queue<ServiceRequest<T>>);

impl<T: WrappedServiceTypeSupport + 'static> Service<T> {
    fn new(node: &mut Node, name: &str) -> r2r::Result<Self> {
        Ok(Self(Queue::new(node.create_service(name, QosProfile::parameters().keep_last(DEPTH))?)))
    }

    fn serve(&mut self, mut answer: impl FnMut(&T::Request) -> T::Response) {
        while let Some(request) = self.0.take() {
            let response = answer(&request.message);
            if let Err(error) = request.respond(response) {
                log::warn!("could not answer a request about parameters: {error}");
            }
        }
    }
}

pub(super) struct Services {
    list: Service<ListParameters::Service>,
    describe: Service<DescribeParameters::Service>,
    types: Service<GetParameterTypes::Service>,
    get: Service<GetParameters::Service>,
    set: Service<SetParameters::Service>,
    set_all: Service<SetParametersAtomically::Service>,
}

impl Services {
    pub(super) fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            list: Service::new(node, "~/list_parameters")?,
            describe: Service::new(node, "~/describe_parameters")?,
            types: Service::new(node, "~/get_parameter_types")?,
            get: Service::new(node, "~/get_parameters")?,
            set: Service::new(node, "~/set_parameters")?,
            set_all: Service::new(node, "~/set_parameters_atomically")?,
        })
    }

    /// Answers pending requests. `apply` applies a new value, or gives the reason to reject it.
    pub(super) fn serve(
        &mut self,
        parameters: &mut Parameters,
        mut apply: impl FnMut(&str, &Value) -> Result<(), String>,
    ) {
        self.list.serve(|request| {
            let names = parameters.declared.iter().map(|parameter| parameter.name.to_owned());
            let names = names.filter(|name| request.prefixes.is_empty() || request.prefixes.contains(name));
            ListParameters::Response {
                result: ListParametersResult { names: names.collect(), prefixes: vec![] },
            }
        });
        self.describe.serve(|request| DescribeParameters::Response {
            descriptors: request.names.iter().map(|name| describe(parameters, name)).collect(),
        });
        self.types.serve(|request| GetParameterTypes::Response {
            types: request.names.iter().map(|name| value_of(parameters, name).type_).collect(),
        });
        self.get.serve(|request| GetParameters::Response {
            values: request.names.iter().map(|name| value_of(parameters, name)).collect(),
        });

        let mut set = |wanted: &[Parameter]| {
            let changes: Vec<_> = wanted.iter().map(|new| (new.name.as_str(), read(&new.value))).collect();
            let outcome = parameters.change(&changes, &mut apply);
            SetParametersResult { successful: outcome.is_ok(), reason: outcome.err().unwrap_or_default() }
        };
        self.set.serve(|request| SetParameters::Response {
            results: request.parameters.chunks(1).map(&mut set).collect(),
        });
        self.set_all.serve(|request| SetParametersAtomically::Response { result: set(&request.parameters) });
    }
}

fn describe(parameters: &Parameters, name: &str) -> ParameterDescriptor {
    let declared = parameters.find(name);
    ParameterDescriptor {
        name: name.into(),
        type_: value_of(parameters, name).type_,
        description: declared.map_or("", |parameter| parameter.description).into(),
        read_only: declared.is_some_and(|parameter| !parameter.dynamic),
        dynamic_typing: declared.is_some_and(|parameter| parameter.dynamic),
        ..Default::default()
    }
}

fn value_of(parameters: &Parameters, name: &str) -> ParameterValue {
    let mut message = ParameterValue::default();
    match parameters.find(name).map(|parameter| &parameter.value) {
        Some(Value::Bool(flag)) => (message.type_, message.bool_value) = (BOOL, *flag),
        Some(Value::Number(number)) => {
            (message.type_, message.double_value) = (DOUBLE, number.as_f64().unwrap_or_default());
        }
        Some(Value::String(text)) => (message.type_, message.string_value) = (STRING, text.clone()),
        _ => {}
    }
    message
}

/// Lists, NaN and infinities become null, which no parameter accepts.
fn read(message: &ParameterValue) -> Value {
    match message.type_ {
        BOOL => message.bool_value.into(),
        INTEGER => message.integer_value.into(),
        DOUBLE => message.double_value.into(),
        STRING => message.string_value.as_str().into(),
        _ => Value::Null,
    }
}
