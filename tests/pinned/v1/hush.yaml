schema: 1
name: Version 1
protocol: hush
options: { beacon: 10s, retries: 30 }
capacity: 8
neighbours: 4
valueBytes: 4
topology:
  nodes: [hall, lab, roof]
  links: [[hall, lab], [lab, roof, 80%]]
  oneWay: [[roof, hall, 0.3]]
radio: { name: mine, base: esp-now, payload: 200B, rate: 2Mbps, dutyCycle: 50% }
loss: 10%
lossBurst: 20ms
authenticated: true
board: { base: esp32-c3, sleep: 200uA, voltage: 3.3V, clock: 80MHz }
runtime: wasm3
battery: 1200mAh
workload: { reportEvery: 30s, until: 1min, publishes: [{ at: 5s, node: lab }] }
faults:
  until: 1min
  duplicates: 5%
  drift: 40ppm
  events:
    - { at: 2s, for: 5s, cut: [hall, lab] }
    - { at: 4s, for: 1s, reboot: roof, storage: stale, age: 3s }
duration: 5min
limits: { time: 1d, steps: 100000 }
budget: { state: 2.5KiB, ram: 48KiB, batteryLife: 12h, over: mean }
runs: 2
seed: 7
