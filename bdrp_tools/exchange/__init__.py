"""The four kinds of Parquet file."""
