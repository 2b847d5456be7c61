"""Whether every optimum of a formulation is an optimal plan. It gives data, never words."""
