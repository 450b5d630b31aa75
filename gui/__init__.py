"""The desktop application. It presents what `transdist.projects` computes, and is private."""
