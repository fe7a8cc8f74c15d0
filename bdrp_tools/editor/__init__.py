"""`bdrp-edit open`: a page to edit in, and the server behind it. The page holds no rule."""
