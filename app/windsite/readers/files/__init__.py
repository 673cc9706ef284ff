"""From bytes to rows of cells: unpacking, decoding and workbooks."""
