description: hushmesh over ESP-NOW
dependencies:
  # ESP-IDF 6 has mbedTLS 4, which no longer offers mbedtls/sha256.h.
  idf: ">=5.1,<6.0"
  espressif/wasm-micro-runtime: "~2.4.0"
