//! The six services behind `ros2 param`, and `/parameter_events`.
//!
//! r2r has its own, but they cannot refuse a value with our reason, and panic when a client has left.

use r2r::rcl_interfaces::msg::{
    ListParametersResult, Parameter, ParameterDescriptor, ParameterEvent, ParameterValue, SetParametersResult,
};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters,
    SetParametersAtomically,
};
use r2r::{Node, Publisher, QosProfile, ServiceRequest, WrappedServiceTypeSupport};
use serde_json::Value;

use super::clock::Now;
use super::parameters::{Changes, Parameters};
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
    events: Publisher<ParameterEvent>,
    node: String,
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
            events: node.create_publisher("/parameter_events", QosProfile::default().keep_last(DEPTH))?,
            node: node.fully_qualified_name()?,
        })
    }

    /// Announces every parameter as new.
    pub(super) fn announce(&self, parameters: &Parameters, now: Now) {
        let new_parameters = parameters.declared.iter().map(|it| message_of(parameters, it.name)).collect();
        self.publish(ParameterEvent { new_parameters, ..Default::default() }, now);
    }

    /// Answers pending requests. `apply` applies new values, or gives the reason to reject them.
    pub(super) fn serve(
        &mut self,
        parameters: &mut Parameters,
        now: Now,
        mut apply: impl FnMut(&Changes) -> Result<(), String>,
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

        let mut changed_parameters = Vec::new();
        let mut set = |wanted: &[Parameter]| {
            let changes: Vec<_> = wanted.iter().map(|new| (new.name.as_str(), read(&new.value))).collect();
            let outcome = parameters.change(&changes, &mut apply);
            if outcome.is_ok() {
                changed_parameters.extend(wanted.iter().map(|new| message_of(parameters, &new.name)));
            }
            SetParametersResult { successful: outcome.is_ok(), reason: outcome.err().unwrap_or_default() }
        };
        // Values that are good only together, as from `ros2 param load`, are taken. Otherwise each stands alone.
        self.set.serve(|SetParameters::Request { parameters: wanted }| SetParameters::Response {
            results: match set(wanted) {
                whole if whole.successful => vec![whole; wanted.len()],
                _ => wanted.chunks(1).map(&mut set).collect(),
            },
        });
        self.set_all.serve(|request| SetParametersAtomically::Response { result: set(&request.parameters) });
        if !changed_parameters.is_empty() {
            self.publish(ParameterEvent { changed_parameters, ..Default::default() }, now);
        }
    }

    fn publish(&self, event: ParameterEvent, now: Now) {
        // r2r logs a failure.
        let _ = self.events.publish(&ParameterEvent {
            stamp: now.header("").stamp,
            node: self.node.clone(),
            ..event
        });
    }
}

fn message_of(parameters: &Parameters, name: &str) -> Parameter {
    Parameter { name: name.into(), value: value_of(parameters, name) }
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
