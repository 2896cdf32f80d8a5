//! For each site, the sites that act on it.

use ising_core::Graph;

/// The links of all sites, one site after another. A link is another site and its weight.
#[derive(Clone, Debug)]
pub(crate) struct Links<W> {
    starts: Vec<usize>,
    links: Vec<(u32, W)>,
}

impl<W> Links<W> {
    /// The bytes that so many sites and links take.
    pub fn bytes(sites: usize, links: usize) -> usize {
        sites * size_of::<usize>() + links * size_of::<(u32, W)>()
    }

    /// No sites yet, and room for so many.
    pub fn with_capacity(sites: usize, links: usize) -> Self {
        let mut starts = Vec::with_capacity(sites + 1);
        starts.push(0);
        let links = Vec::with_capacity(links);
        Self { starts, links }
    }

    /// Adds the next site.
    pub fn push(&mut self, links: impl Iterator<Item = (u32, W)>) {
        self.links.extend(links);
        self.starts.push(self.links.len());
    }

    pub fn sites(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn count(&self) -> usize {
        self.links.len()
    }

    pub fn to(&self, site: usize) -> &[(u32, W)] {
        &self.links[self.starts[site]..self.starts[site + 1]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[(u32, W)]> {
        (self.starts.windows(2)).map(|ends| &self.links[ends[0]..ends[1]])
    }
}

impl Links<f64> {
    pub fn of(graph: &Graph) -> Self {
        let each = |take: &mut dyn FnMut(usize, usize, f64)| {
            for edge in graph.edges() {
                take(edge.to, edge.from, edge.weight);
                if !graph.is_directed() {
                    take(edge.from, edge.to, edge.weight);
                }
            }
        };
        // Each site's start is kept one place further on, and filling moves it to the site's end.
        let mut starts = vec![0; graph.sites() + 2];
        each(&mut |site, _, _| starts[site + 2] += 1);
        (1..starts.len()).for_each(|site| starts[site] += starts[site - 1]);
        let mut links = vec![(0, 0.0); starts.pop().unwrap_or(0)];
        each(&mut |site, other, weight| {
            links[starts[site + 1]] = (other as u32, weight);
            starts[site + 1] += 1;
        });
        Self { starts, links }
    }

    /// Whether h can take so many values that counts by h would grow with the updates.
    pub fn has_many_sums(&self) -> bool {
        const FEW: f64 = 4096.0;
        let patterns = |links: &[_]| libm::exp2(links.len() as f64);
        if self.iter().map(patterns).sum::<f64>() <= FEW {
            return false;
        }
        let mut sizes = Vec::new();
        for (_, weight) in &self.links {
            if !sizes.contains(&weight.abs()) {
                sizes.push(weight.abs());
            }
            if sizes.len() > 16 {
                return true;
            }
        }
        let degree = self.iter().map(<[_]>::len).max().unwrap_or(0) as f64;
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let are_whole = sizes.iter().all(|size| size.fract() == 0.0) && degree * largest <= FEW;
        sizes.len() > 1 && !are_whole && libm::pow(2.0 * degree + 1.0, sizes.len() as f64) > FEW
    }
}
