"""What people look at: tables, plots, diagrams, sliders and the explanatory note."""
