# A strong gravitational wave implodes, bounces, and leaves flat space behind.
#
# It is axisymmetric, so one meridian is evolved. The layers, the gauge and the resolution are chosen for it, and the
# elements split and merge as the wave passes.
#
# Run time: a minute.
#   lobatto run dispersing-brill-wave
initialData: { kind: brill-wave, amplitude: 1 }
domain: { kind: auto, symmetry: axial, tolerance: 1e-4 }
time: { end: 26 }
output:
  probes: [[0, 0, 0]]
