"""The paper's objects, each computed from its own definition and from none of the theorems."""
