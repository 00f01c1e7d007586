"""The run folder: its manifest, records, Parquet files and digests."""
