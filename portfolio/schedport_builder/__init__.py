"""The child process in which a model is built. It loads PyCSP3, so that the host never has to."""
