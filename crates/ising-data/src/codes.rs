//! The codes of what there is to say about how an input was read.

ising_diagnostics::codes! {
    /// Lines that are no rows, such as titles and comments, were passed over.
    Note LINES_SKIPPED = "lines-skipped";
    /// The file did not say how it is written, and this is what was found from its content.
    Note READ_AS = "read-as";
    /// The last line has no line end, so the file may have been cut off.
    Note MAYBE_CUT_OFF = "maybe-cut-off";
    /// A column was not used.
    Note COLUMN_UNUSED = "column-unused";
    /// The first line was read as a row, but may be a header or a count of the rows.
    Warning FIRST_LINE_IN_DOUBT = "first-line-in-doubt";
}
