"""The Parquet files between the commands: instances, pots, LP solutions, rosters and rotas."""
