"""MipSearch and the compact model, on HiGHS or SCIP."""
