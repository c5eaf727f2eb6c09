// The simulator as a library: what does loss cost on a 5 × 4 grid?
import { simulate } from "hushmesh";

for (const loss of ["0%", "10%", "30%"]) {
  const { mean, violations } = await simulate({
    protocol: "hush",
    topology: "grid:5x4",
    radio: "esp-now",
    loss,
    runs: 20,
  });
  console.log(`${loss} loss: ${mean.packets.toFixed(0)} packets, ${violations.length} violations`);
}
