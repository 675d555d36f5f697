"""The plan with treatments: what work to do on each bridge, what neglect costs, and what safety demands."""
