"""Files as people have them, read into tidy arrays.

`read` is the way in, and `dataset` is what comes out. Between them are six steps: `locate`, `decode`,
`guess`, `extract`, `check` and `join`. Only `guess` decides how a table is laid out, in a `Layout`.
"""
