# A gauge wave passes through the constraint-preserving faces of a box, in the first-order Z4 system.
#
# The boundary is that of Bona and Bona-Casas, arXiv:1003.3328; see docs/guides/formulations.md.
#
# Run time: seconds.
#   lobatto run z4-gauge-wave
system: { kind: z4, lapse: harmonic }
initialData: { kind: gauge-wave, amplitude: 0.1 }
domain: { kind: box, points: [17, 1, 1], elements: 2 }
time: { end: 10, step: 0.002 }
