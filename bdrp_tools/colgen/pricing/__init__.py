"""The subproblem (15)-(27). `interface` says what any pricing algorithm gives, and `weekly` is ours."""
