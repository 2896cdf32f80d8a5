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
    /// A column was not used.
    Note COLUMN_UNUSED = "column-unused";
    /// The first line was read as a row, but may be a header or a count of the rows.
    Warning FIRST_LINE_IN_DOUBT = "first-line-in-doubt";
}
