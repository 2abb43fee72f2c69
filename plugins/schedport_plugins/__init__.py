"""The built-in back ends, one module each. They use only the public hooks of `schedport.plugin`."""
