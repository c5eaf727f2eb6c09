# Four floors of nRF52840 room sensors on 802.15.4. Links fade in bursts, and nodes reboot now and then.
schema: 1
name: Office building
protocol: hush
options:
  period: 10min
topology: building.csv
range: 11m
radio: "802.15.4"
loss: 15%
lossBurst: 200ms
authenticated: true
board: nrf52840
battery: 2400mAh
valueBytes: 6
workload:
  reportEvery: 10min
faults:
  drift: 20ppm
duration: 3h
runs: 10
budget:
  state: 1.5KiB
  module: 10KiB
  ram: 32KiB
  batteryLife: 2y
  convergence: 10s
