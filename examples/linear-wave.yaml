# The linear wave testbed: a weak gravitational sine wave along x.
#
# The grid holds the wave exactly, so only the stepper and round-off make errors (Boyle et al., gr-qc/0609047,
# section IV.1). For the diagonal, add --set initialData.direction=diagonal --set 'domain.points=[7, 7, 1]'.
#
# Run time: seconds.
#   lobatto run linear-wave
#   lobatto run linear-wave --out runs/linear-wave-gh --set system=generalized-harmonic
system: kst
initialData: { kind: linear-wave, amplitude: 1e-8 }
domain: { kind: box, points: [7, 1, 1], periodic: true }
time: { end: 25, stepper: dormand-prince-8, step: 0.025 }
