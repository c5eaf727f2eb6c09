/* MBEDTLS_CONFIG_FILE for a board that has no mbedTLS of its own. The SDK needs only sha256.c and platform_util.c. */
#define MBEDTLS_SHA256_C
