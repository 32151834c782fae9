# The linear wave testbed with a periodic Gaussian profile, along the diagonal.
#
# Unlike a sine, this profile needs every Fourier mode (Boyle et al., gr-qc/0609047, section IV.2). For the wave along x,
# add --set initialData.direction=x --set 'domain.points=[33, 1, 1]'.
#
# Run time: seconds.
#   lobatto run gaussian-wave
#   lobatto run gaussian-wave --out runs/gaussian-wave-gh --set system=generalized-harmonic
system: kst
initialData: { kind: linear-wave, amplitude: 1e-8, profile: gaussian, width: 0.05, direction: diagonal }
domain: { kind: box, points: [33, 33, 1], periodic: true }
time: { end: 5, stepper: dormand-prince-8, step: 0.01 }
filter: { dealias: false } # The wave is too weak to alias.
