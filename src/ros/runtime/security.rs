//! Keeps a node from running unprotected by mistake. The protection itself is the middleware's.

use std::env;

use crate::ros::RosError;

const ENABLE: &str = "ROS_SECURITY_ENABLE";
const STRATEGY: &str = "ROS_SECURITY_STRATEGY";
const KEYSTORE: &str = "ROS_SECURITY_KEYSTORE";

fn variable(name: &str) -> String {
    env::var_os(name).unwrap_or_default().to_string_lossy().into()
}

/// `rcl` silently turns security off unless these variables are spelled exactly as it expects.
pub(super) fn check() -> Result<(), RosError> {
    let (enable, strategy) = (variable(ENABLE), variable(STRATEGY));
    let enforced = strategy.trim().eq_ignore_ascii_case("Enforce");
    if enforced && enable != "false" {
        if enable != "true" || strategy != "Enforce" {
            let advice = format!("set exactly {ENABLE}=true and {STRATEGY}=Enforce");
            return Err(RosError::input(format!(
                "security is asked for, but would not be enforced; {advice}"
            )));
        }
        if variable("RMW_IMPLEMENTATION").contains("zenoh") {
            let advice = "secure Zenoh in its own configuration, and unset the ROS_SECURITY variables";
            return Err(RosError::input(format!(
                "security is enforced, but rmw_zenoh may ignore that; {advice}"
            )));
        }
        if variable(KEYSTORE).is_empty() {
            return Err(RosError::input(format!("security is enforced, but {KEYSTORE} is not set")));
        }
    } else if !matches!(enable.as_str(), "" | "false") {
        log::warn!("this node may be unprotected; only {ENABLE}=true with {STRATEGY}=Enforce rules that out");
    }
    Ok(())
}

/// What to add to any later failure, as a topic that the policy forbids gives only an error code too.
pub(in crate::ros) fn security_hint() -> &'static str {
    if variable(ENABLE) == "true" {
        "; with security on, check that this enclave may use the topics and services of this command"
    } else {
        ""
    }
}

/// Lists the likely causes when node creation fails with security on. r2r gives only an error code.
pub(super) fn explain(error: r2r::Error) -> RosError {
    if variable(ENABLE) != "true" {
        return error.into();
    }
    let causes = "the middleware was built without security, or the enclave's keys are missing, \
                  or its permissions do not cover this node and ROS_DOMAIN_ID";
    RosError::input(format!("ROS 2 cannot start with security on: {causes}"))
}
