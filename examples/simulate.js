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
  const ms = (mean.convergenceUs / 1000).toFixed(0);
  console.log(`${loss} loss: all values everywhere in ${ms} ms, ${violations.length} violations`);
}
