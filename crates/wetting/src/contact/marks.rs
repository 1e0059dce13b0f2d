//! The vertices that lie within edges and within faces.

use std::collections::{BTreeMap, HashMap};

use surface::mesh::triangle::{Foot, edge_key};

use crate::edges::{Edge, Edges};
use crate::soup::Soup;

/// The most times that marks are passed on, each time from an edge to those that overlap it.
///
/// A free choice: two rounds serve where all the edges overlap each other, as they usually do.
const MOST_ROUNDS: usize = 6;

/// What a vertex may lie within.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Host {
    Edge(Edge),
    Face(usize),
}

/// The vertices within each host. Those of an edge end up in their order from its lesser end.
#[derive(Default)]
pub struct Marks(BTreeMap<Host, Vec<usize>>);

impl Marks {
    pub fn insert(&mut self, host: Host, vertex: usize) {
        let is_end = matches!(host, Host::Edge(ends) if ends.contains(&vertex));
        if !is_end {
            self.0.entry(host).or_default().push(vertex);
        }
    }

    pub fn within(&self, host: Host) -> &[usize] {
        self.0.get(&host).map_or(&[], Vec::as_slice)
    }

    /// The vertices along a side from its start to its end, with both.
    pub fn chain(&self, [from, to]: [usize; 2]) -> Vec<usize> {
        let [first, last] = edge_key(from, to);
        let mut chain = [&[first], self.within(Host::Edge([first, last])), &[last]].concat();
        if from > to {
            chain.reverse();
        }
        chain
    }

    /// Passes the marks of each edge on to whatever it lies on, so that this can follow the edge.
    pub fn spread(&mut self, soup: &Soup, edges: &Edges) {
        let mut count = self.tidy(soup);

        for _ in 0..MOST_ROUNDS {
            for (host, vertex) in self.implied(edges) {
                self.insert(host, vertex);
            }

            let count_before = std::mem::replace(&mut count, self.tidy(soup));
            if count == count_before {
                return;
            }
        }
    }

    /// For each host that has two vertices of an edge's chain, the vertices between those.
    fn implied(&self, edges: &Edges) -> Vec<(Host, usize)> {
        let hosts = self.hosts_of_vertices(edges);
        let mut implied = Vec::new();

        for &own in self.0.keys() {
            let Host::Edge(edge) = own else { break };
            let chain = self.chain(edge);

            let mut last_places = BTreeMap::new();
            for (place, vertex) in chain.iter().enumerate() {
                for &host in &hosts[vertex] {
                    if let Some(last) = last_places.insert(host, place).filter(|&last| last < place)
                    {
                        implied
                            .extend(chain[last + 1..place].iter().map(|&between| (host, between)));
                    }
                }
            }
        }
        implied
    }

    /// For each vertex, the edges and the faces that it lies on, at their ends and sides too.
    fn hosts_of_vertices(&self, edges: &Edges) -> HashMap<usize, Vec<Host>> {
        let mut hosts: HashMap<usize, Vec<Host>> = HashMap::new();

        for sides in edges.iter() {
            let edge = sides[0].edge;
            for vertex in self.chain(edge) {
                let faces = sides.iter().map(|side| Host::Face(side.face));
                hosts.entry(vertex).or_default().extend(faces.chain([Host::Edge(edge)]));
            }
        }
        for (&host, vertices) in self.0.range(Host::Face(0)..) {
            for &vertex in vertices {
                hosts.entry(vertex).or_default().push(host);
            }
        }
        hosts
    }

    /// Sorts the vertices of each host and removes repeats. Returns how many are left in all.
    fn tidy(&mut self, soup: &Soup) -> usize {
        for (host, vertices) in &mut self.0 {
            vertices.sort_unstable();
            vertices.dedup();

            if let Host::Edge(edge) = host {
                let ends = edge.map(|end| soup.vertices[end]);
                let fraction = |vertex: usize| Foot::on(ends, soup.vertices[vertex]).fraction;
                vertices.sort_by(|&a, &b| fraction(a).total_cmp(&fraction(b)));
            }
        }
        self.0.values().map(Vec::len).sum()
    }
}
