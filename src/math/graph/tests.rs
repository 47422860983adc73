//! Weights, spectra and mending, checked against closed forms.

use super::*;

fn named(topology: Topology, robots: usize) -> Graph {
    Graph::new(robots, &[topology.edges(robots)], Weights::Averaging)
}

#[test]
fn metropolis_weights_go_by_the_larger_degree() {
    let star = named(Topology::Star, 4);
    assert_eq!(star.weights(0, 0), [0.25; 3]);
    assert_eq!(star.weights(2, 0), [0.25]);
    assert_eq!(named(Topology::Ring, 2).weights(0, 0), [0.5]);
}

#[test]
fn the_tracker_gain_follows_from_the_least_eigenvalue() {
    // An even ring has −1/3, a complete graph and a star 0, and a lone robot 1.
    for (topology, robots, gain) in [
        (Topology::Ring, 10, 9.0),
        (Topology::Complete, 7, 4.0),
        (Topology::Star, 9, 4.0),
        (Topology::Ring, 1, 1.0),
    ] {
        assert!((named(topology, robots).tracker_gain() - gain).abs() < 1e-6, "{topology:?}");
    }
}

#[test]
fn the_left_null_vector_is_that_of_a_worked_example() {
    // A one-way ring of three, in which the last robot also hears the first.
    let edges = [(0, 1), (1, 2), (2, 0), (0, 2)].map(|(from, to)| Edge::new(from, to));
    let xi = Graph::new(3, &[edges.to_vec()], Weights::Unit).left_null_vector().unwrap();
    assert!(xi.iter().zip([0.5, 0.25, 0.25]).all(|(ours, exact)| (ours - exact).abs() < 1e-12), "{xi:?}");
}

#[test]
fn mending_links_the_nearest_running_robots_across_each_gap() {
    let links = |graph: &Graph, robot, gone: &[usize]| {
        let mut links = Vec::new();
        LinkRepair::new(graph.robots()).mend(
            graph,
            robot,
            |other| gone.contains(&other),
            |other| links.push(other),
        );
        links
    };
    let ring = named(Topology::Ring, 8);
    assert_eq!(links(&ring, 0, &[1, 2, 7]), [3, 6]);
    assert_eq!(links(&ring, 3, &[1, 2, 7]), [0]);
    assert_eq!(links(&ring, 4, &[1, 2, 7]), [0_usize; 0]);
    // A star that loses its hub becomes a line.
    assert_eq!(links(&named(Topology::Star, 5), 2, &[0]), [1, 3]);
}
