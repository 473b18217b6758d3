#include "base/digest.hpp"

#include <openssl/evp.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <fstream>
#include <memory>

#include "base/error.hpp"

namespace burin {

std::string digest(std::string_view bytes) {
  std::string sum(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
         reinterpret_cast<unsigned char*>(sum.data()));
  return sum;
}

std::string to_hex(std::string_view bytes) {
  std::string text;
  for (const unsigned char byte : bytes) text += fmt::format("{:02x}", byte);
  return text;
}

std::string random_token() {
  std::string bytes(16, '\0');
  if (RAND_bytes(reinterpret_cast<unsigned char*>(bytes.data()), static_cast<int>(bytes.size())) !=
      1)
    throw Error("the system gives no random numbers");
  return to_hex(bytes);
}

std::string file_digest(const std::filesystem::path& path) {
  const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> sum(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  if (!sum || EVP_DigestInit(sum.get(), EVP_sha256()) != 1) throw std::bad_alloc();
  std::ifstream file(path, std::ios::binary);
  std::string bytes(1U << 16U, '\0');
  while (file.read(bytes.data(), std::ssize(bytes)).gcount() > 0)
    EVP_DigestUpdate(sum.get(), bytes.data(), file.gcount());
  if (!file.eof() || file.bad()) return "";
  unsigned size = 0;
  EVP_DigestFinal(sum.get(), reinterpret_cast<unsigned char*>(bytes.data()), &size);
  return bytes.substr(0, size);
}

}  // namespace burin
