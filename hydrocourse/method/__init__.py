"""The mathematics. It knows nothing of users' files, plots or Jupyter."""
