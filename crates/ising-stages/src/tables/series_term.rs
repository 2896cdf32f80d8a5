//! The table `series`.

ising_pipeline::row! {
    /// One term of −H: J^order × a polynomial in tanh K × the product of a cluster's spins, summed
    /// over the cluster's distinct translations, rotations and reflections.
    pub struct SeriesTerm in "series" {
        /// The power of J.
        pub order: i64,
        /// The cluster's sites as JSON, such as `[[0,0],[0,1]]`.
        pub sites: String,
        /// The number of its spins.
        pub spins: i64,
        /// The largest Euclidean distance between two of them.
        pub range: f64,
        /// How many such clusters the lattice has per site.
        pub multiplicity: i64,
        /// The exact coefficients of the polynomial as JSON, constant first: `["0","-1/2","0","1/2"]`.
        pub tanh_k_coefficients: String,
        /// The same, rounded.
        pub rounded_coefficients: Vec<f64>,
        /// The paper's name for the cluster, if it has one: `J1`, `J2`, `J3`, `T4` or `F4`.
        pub name: Option<String>,
    }
}
