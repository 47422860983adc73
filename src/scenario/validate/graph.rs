//! Builds the graph, and checks it against the assumptions of the method.

use super::robots::Names;
use crate::exchange::Lockstep;
use crate::math::graph::{Edge, Graph, Topology, Weights};
use crate::scenario::error::{Checked, KeyError, ensure, positive};
use crate::scenario::schema::{AlgorithmKind, Either, GraphForm, GraphSpec, Scalar, Shape, word};

/// The largest team for features whose time and memory are quadratic in its size.
pub(super) const MAX_DENSE_TEAM: usize = 1000;
const MAX_PHASES: usize = 100;
/// A message has a part for each neighbour, and each neighbour gets all of it.
const MAX_NEIGHBOURS: usize = 10_000;

/// The graph, and whether it mends.
pub(super) fn build(spec: &GraphSpec, kind: AlgorithmKind, names: &Names) -> Checked<(Graph, bool)> {
    let form = match spec {
        Either::Short(shape) => &GraphForm { shape: Some(*shape), ..GraphForm::default() },
        Either::Long(form) => &**form,
    };
    let phases = match (form.shape, &form.edges, &form.sequence) {
        (Some(shape), None, None) => vec![named(shape, form.directed, names.count())?],
        (None, None, None) => vec![named(Shape::Ring, form.directed, names.count())?],
        (None, Some(edges), None) => vec![listed(edges, form.directed, "graph.edges", names)?],
        (None, None, Some(sequence)) => {
            let fits = (1..=MAX_PHASES).contains(&sequence.len()) && names.count() <= MAX_DENSE_TEAM;
            ensure(
                fits,
                "graph.sequence",
                format_args!("give 1 to {MAX_PHASES} graphs, of up to {MAX_DENSE_TEAM} robots"),
            )?;
            let phase = |(index, edges): (_, &Vec<_>)| {
                listed(edges, form.directed, &format!("graph.sequence[{index}]"), names)
            };
            sequence.iter().enumerate().map(phase).collect::<Checked<_>>()?
        }
        _ => return Err(KeyError::new("graph", "give only one of `shape`, `edges` and `sequence`")),
    };
    if form.mend {
        ensure(
            kind == AlgorithmKind::ProjectedTracking,
            "graph.mend",
            "only `projected_tracking` can mend its graph",
        )?;
        let derived = phases.iter().flatten().all(|edge| edge.weight.is_none());
        ensure(derived, "graph.mend", "a graph that mends derives its own weights, so leave them out")?;
    }
    let rule = if kind == AlgorithmKind::UnbalancedConsensus { Weights::Unit } else { Weights::Averaging };
    let graph = Graph::new(names.count(), &phases, rule);
    if let Some(hub) = (0..names.count()).find(|robot| graph.heard_by(*robot).len() > MAX_NEIGHBOURS) {
        let message = format_args!("`{}` is past the limit of {MAX_NEIGHBOURS} neighbours", names.name(hub));
        return Err(KeyError::new("graph", message));
    }
    check_connected(&graph, names)
        .and_then(|()| check_assumptions(&graph, kind, names))
        .map_err(|why| KeyError::new("graph", why))?;
    Ok((graph, form.mend))
}

fn named(shape: Shape, directed: bool, robots: usize) -> Checked<Vec<Edge>> {
    let topology = match (shape, directed) {
        (Shape::DirectedRing, _) | (Shape::Ring, true) => Topology::OneWayRing,
        (_, true) => {
            return Err(KeyError::new("graph.directed", "of the named graphs only `ring` can be directed"));
        }
        (Shape::Ring, _) => Topology::Ring,
        (Shape::Mesh, _) => Topology::Mesh,
        (Shape::Line, _) => Topology::Line,
        (Shape::Star, _) => Topology::Star,
        (Shape::Complete, _) => Topology::Complete,
    };
    let fits = topology != Topology::Complete || robots <= MAX_DENSE_TEAM;
    ensure(fits, "graph", format_args!("a complete graph has at most {MAX_DENSE_TEAM} robots"))?;
    Ok(topology.edges(robots))
}

fn listed(rows: &[Vec<Scalar>], directed: bool, key: &str, names: &Names) -> Checked<Vec<Edge>> {
    let mut edges = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let key = format!("{key}[{index}]");
        let (from, to, weight) = match row.as_slice() {
            [from, to] => (from, to, None),
            [from, to, Scalar::Number(weight)] => (from, to, Some(positive(*weight, &key)?)),
            _ => return Err(KeyError::new(key, "a link is two robots' names, and perhaps a weight")),
        };
        let edge = Edge {
            from: names.find(&from.to_string(), &key)?,
            to: names.find(&to.to_string(), &key)?,
            weight,
        };
        ensure(edge.from != edge.to, &key, format_args!("`{from}` is linked to itself"))?;
        edges.push(edge);
        edges.extend((!directed).then(|| edge.reversed()));
    }
    Ok(edges)
}

fn check_connected(graph: &Graph, names: &Names) -> Result<(), String> {
    let Some((from, to)) = graph.unreachable_pair() else { return Ok(()) };
    let hearers = graph.hearers();
    let alone =
        (0..graph.robots()).find(|robot| graph.heard_by(*robot).is_empty() && hearers[*robot].is_empty());
    let how = if graph.one_way_link().is_some() { "strongly connected" } else { "connected" };
    Err(match alone {
        Some(robot) => format!("the graph leaves out `{}`, so it is not connected", names.name(robot)),
        None => format!(
            "the graph is not {how}: no path leads from `{}` to `{}`",
            names.name(from),
            names.name(to)
        ),
    })
}

fn check_assumptions(graph: &Graph, kind: AlgorithmKind, names: &Names) -> Result<(), String> {
    let method = word(kind);
    if graph.phases() > 1 && kind != AlgorithmKind::PseudoconvexConsensus {
        return Err(format!(
            "`{method}` needs a fixed graph; only `pseudoconvex_consensus` takes a sequence"
        ));
    }
    if let Some((from, to)) = graph.one_way_link() {
        if kind == AlgorithmKind::ProjectedTracking {
            return Err(format!(
                "`{method}` needs undirected, two-way links, but `{}` to `{}` has no equal link back; `gradient_tracking` takes one-way links",
                names.name(from),
                names.name(to)
            ));
        }
        if graph.robots() > MAX_DENSE_TEAM {
            return Err(format!("a directed graph has at most {MAX_DENSE_TEAM} robots"));
        }
    }
    if graph.way_back() > Lockstep::MAX_WAY_BACK {
        return Err(format!(
            "rounds in step need a way back along each link of at most {} hops",
            Lockstep::MAX_WAY_BACK
        ));
    }
    if kind == AlgorithmKind::UnbalancedConsensus {
        return Ok(());
    }
    (0..graph.phases()).try_for_each(|phase| {
        let place = if graph.phases() > 1 {
            format!(" in graph {} of the sequence", phase + 1)
        } else {
            String::new()
        };
        check_doubly_stochastic(graph, phase, names).map_err(|why| {
            format!("`{method}` needs a balanced graph with doubly stochastic weights, but{place} {why}")
        })
    })
}

fn check_doubly_stochastic(graph: &Graph, phase: usize, names: &Names) -> Result<(), String> {
    graph.weight_sums(phase as u64).into_iter().enumerate().try_for_each(|(robot, (incoming, outgoing))| {
        let name = names.name(robot);
        if (incoming - outgoing).abs() > 1e-9 {
            Err(format!(
                "the weights into `{name}` sum to {incoming:.6} and those out of it to {outgoing:.6}"
            ))
        } else if incoming > 1.0 - 1e-9 {
            Err(format!("the weights into `{name}` sum to {incoming:.6}, which leaves it none for itself"))
        } else {
            Ok(())
        }
    })
}
