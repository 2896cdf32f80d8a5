"""Adds the critical temperature 1/J_c to a table of critical points.

Usage: external.py POINTS.parquet OUTPUT.parquet
"""

import sys

import polars as pl


def main(points_path: str, output_path: str) -> None:
    """Reads the critical points and writes their temperatures, with errors."""
    j_c = pl.col("j_c")
    temperatures = pl.read_parquet(points_path).select(
        "dynamics",
        "k",
        t_c=1 / j_c,
        t_c_error=pl.col("j_c_error") / j_c**2,
    )
    temperatures.write_parquet(output_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
