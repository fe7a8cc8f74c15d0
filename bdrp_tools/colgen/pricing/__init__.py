"""The subproblem (15)-(27). `interface` says what pricing gives, and `choice` picks `weekly` or `daily`."""
