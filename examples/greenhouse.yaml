# A greenhouse of 24 ESP32-C3 nodes on ESP-NOW. Each shares a reading every 15 minutes, and sleeps in between.
schema: 1
name: Greenhouse
protocol: hush
options:
  period: 15min
topology: greenhouse.csv
range: 25m
radio: esp-now
loss: 10%
authenticated: true
board: esp32-c3
battery: 2500mAh
workload:
  reportEvery: 15min
faults:
  drift: 40ppm
duration: 6h
runs: 10
budget:
  state: 1KiB
  ram: 32KiB
  batteryLife: 90d
  convergence: 5s
