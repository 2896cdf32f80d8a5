//! The codes of what there is to say about how an input was read.

ising_diagnostics::codes! {
    /// Lines that are no rows, such as titles and comments, were passed over.
    Note LINES_SKIPPED = "lines-skipped";
    /// The file did not say how it is written, and this is what was found from its content.
    Note READ_AS = "read-as";
    /// The last line has no line end, so the file may have been cut off.
    Note MAYBE_CUT_OFF = "maybe-cut-off";
    /// Columns were taken by their order, since their names did not tell what they hold.
    Note COLUMNS_BY_ORDER = "columns-by-order";
    /// The values of x come again while another column differs, so several groups are pooled.
    Warning GROUPS_POOLED = "groups-pooled";
    /// The counter of a series goes back, as after a restart, so the rows that it replaces were left out.
    Warning RESTARTED = "restarted";
    /// Several runs, or columns of different names, were read as one series.
    Warning RUNS_JOINED = "runs-joined";
    /// Several rows share each value of the counter, so they may belong to different runs.
    Note COUNTS_SHARED = "counts-shared";
    /// Only some sizes of a crossing have errors, so none were used.
    Warning ERRORS_INCOMPLETE = "errors-incomplete";
    /// Some times between the first and the last have no frame.
    Note TIMES_MISSING = "times-missing";
    /// The times step by more than 1, and each step was taken as one sweep.
    Warning TIME_STEP = "time-step";
    /// The times can be read in two ways, and the one with fewer gaps was taken.
    Warning DATES_IN_DOUBT = "dates-in-doubt";
    /// Files or rows were taken as successive frames, though their labels do not say so.
    Warning ORDER_IN_DOUBT = "order-in-doubt";
    /// Some of a graph's sites were never observed, or their labels are spelled otherwise.
    Warning SITES_IN_DOUBT = "sites-in-doubt";
    /// The observations are all alike, which suggests a list of events or a misspelled code.
    Warning ONE_VALUE = "one-value";
    /// A column was not used.
    Note COLUMN_UNUSED = "column-unused";
    /// The first line was read as a row, but may be a header or a count of the rows.
    Warning FIRST_LINE_IN_DOUBT = "first-line-in-doubt";
    /// A line was skipped as a comment, but may be a row whose label begins with the comment's mark.
    Warning COMMENT_IN_DOUBT = "comment-in-doubt";
    /// The input was read as one kind of table, but may be another.
    Warning FORMAT_IN_DOUBT = "format-in-doubt";
    /// Labels were read as they stand, but look misspelled, missing or out of order.
    Warning LABELS_IN_DOUBT = "labels-in-doubt";
    /// A column that may be the weights was left unused, or one that may not be was used.
    Warning WEIGHTS_IN_DOUBT = "weights-in-doubt";
    /// A graph was read as directed or as undirected, and the other may be meant.
    Warning DIRECTION_IN_DOUBT = "direction-in-doubt";
    /// The diagonal of a matrix of couplings was left out.
    Warning DIAGONAL_DROPPED = "diagonal-dropped";
    /// Loops were left out, or repeated edges merged.
    Note EDGES_DROPPED = "edges-dropped";
    /// A value such as −9999 was read as an observation, but looks like a code for a missing one.
    Warning MISSING_CODE = "missing-code";
}
