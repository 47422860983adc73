//! Counts the allocations that agents make.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::*;
use crate::agent::Agent;

thread_local! {
    /// Per thread, as other tests run meanwhile.
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged. The default `realloc` calls `alloc`, and so counts.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static COUNTING: Counting = Counting;

/// The allocations of a whole team in its first 200 ticks, and in the next 1000. A third of the messages are lost.
fn allocations(description: &Value) -> [u64; 2] {
    let scenario = scenario(description);
    let mut agents: Vec<Agent> = scenario.robots().map(|name| scenario.agent(name, 1).unwrap()).collect();
    let mut messages = vec![Vec::new(); agents.len()];
    messages.iter_mut().for_each(|message| message.reserve(4096));
    let (mut script, mut world, mut rng) =
        (Script::new(&scenario, 0), initial_truth(&scenario.team), TestRng::new(0));
    [0..200, 200..1200].map(|steps| {
        let before = ALLOCATIONS.get();
        for now in steps.map(|step| f64::from(step) / 20.0) {
            let hear = |reading: Reading| agents.iter_mut().for_each(|agent| reading.deliver_to(agent));
            script.advance(now, &mut world, hear).unwrap();
            for (robot, agent) in agents.iter_mut().enumerate() {
                for (from, message) in
                    messages.iter().enumerate().filter(|(_, message)| !message.is_empty() && rng.below(3) > 0)
                {
                    agent.handle_message(from, message, now);
                }
                agent.tick(now);
                messages[robot].clear();
                messages[robot].extend_from_slice(agent.message());
            }
        }
        assert!(agents.iter().all(|agent| agent.hold().is_none()));
        ALLOCATIONS.get() - before
    })
}

#[test]
fn a_tick_allocates_nothing_in_steady_state() {
    let ball = json!([{"ball": {"centre": {"path": [[0, 0, 0], [60, 1, 1]], "topic": "/fence"}, "radius": 3}}, {"box": {"min": [-2, -9], "max": [9, 2]}}]);
    let constrained =
        |kind: &str| with(circling(5, 1), json!({"constraints": ball, "algorithm": {"kind": kind}}));
    let mut showcase = with(shipped_tree("config/field.yaml"), json!({"bodies": null}));
    showcase["intruders"].as_array_mut().unwrap().truncate(4);
    let descriptions = [
        constrained("projected_tracking"),
        constrained("gradient_tracking"),
        constrained("quantized_tracking"),
        constrained("pseudoconvex_consensus"),
        with(circling(5, 1), json!({"algorithm": {"kind": "unbalanced_consensus"}})),
        shipped_tree("config/papers/basketball.yaml"),
        showcase,
    ];
    for (index, description) in descriptions.iter().enumerate() {
        let [at_first, later] = allocations(description);
        assert!(at_first > 0, "the counter does not count");
        assert_eq!(later, 0, "scenario {index}");
    }
}
