#include "shore/certificate.hpp"

#include <array>
#include <memory>

#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include "base/endpoint.hpp"
#include "base/error.hpp"
#include "base/text_file.hpp"
#include "storage/file.hpp"

namespace lutra::shore {
namespace {

template <auto Free, class T>
auto owned(T* pointer) {
  if (pointer == nullptr) throw Error{"OpenSSL cannot make a certificate"};
  return std::unique_ptr<T, decltype([](T* held) { Free(held); })>{pointer};
}

// The dates are fixed, since a station on a quay may not know the year.
std::string self_signed(const std::string& owner, const Names& host_names) {
  const auto key = owned<EVP_PKEY_free>(EVP_EC_gen("P-256"));
  const auto certificate = owned<X509_free>(X509_new());
  const auto serial = owned<BN_free>(BN_new());
  const auto text = owned<BIO_free>(BIO_new(BIO_s_mem()));
  std::string names = "DNS:localhost,IP:127.0.0.1";
  for (const std::string& name : host_names) names += (Address::parse(name) ? ",IP:" : ",DNS:") + name;
  const auto extension = owned<X509_EXTENSION_free>(X509V3_EXT_conf(nullptr, nullptr, "subjectAltName", names.c_str()));
  X509* made = certificate.get();
  X509_NAME* subject = X509_get_subject_name(made);
  const ByteView name = as_bytes(std::string_view{owner}.substr(0, 64));
  const bool is_made =
      X509_set_version(made, X509_VERSION_3) == 1 && BN_rand(serial.get(), 120, BN_RAND_TOP_ONE, 0) == 1 &&
      BN_to_ASN1_INTEGER(serial.get(), X509_get_serialNumber(made)) != nullptr &&
      ASN1_TIME_set_string_X509(X509_getm_notBefore(made), "20200101000000Z") == 1 &&
      ASN1_TIME_set_string_X509(X509_getm_notAfter(made), "20700101000000Z") == 1 &&
      X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_UTF8, name.data(), static_cast<int>(name.size()), -1, 0) ==
          1 &&
      X509_set_issuer_name(made, subject) == 1 && X509_set_pubkey(made, key.get()) == 1 &&
      X509_add_ext(made, extension.get(), -1) == 1 && X509_sign(made, key.get(), EVP_sha256()) > 0 &&
      PEM_write_bio_X509(text.get(), made) == 1 &&
      PEM_write_bio_PrivateKey(text.get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr) == 1;
  if (!is_made) throw Error{"OpenSSL cannot make a certificate"};
  char* start = nullptr;
  const long size = BIO_get_mem_data(text.get(), &start);
  return {start, static_cast<std::size_t>(size)};
}

}  // namespace

Identity read_identity(const std::filesystem::path& certificate_file, const std::filesystem::path& key_file) {
  Identity identity{read_text_file(certificate_file)};
  const auto text = owned<BIO_free>(BIO_new_mem_buf(identity.pem.data(), static_cast<int>(identity.pem.size())));
  X509* first = PEM_read_bio_X509(text.get(), nullptr, nullptr, nullptr);
  if (first == nullptr) throw InputError{Place{certificate_file.string()}, "it holds no certificate in PEM"};
  std::array<std::uint8_t, 32> digest{};
  X509_digest(owned<X509_free>(first).get(), EVP_sha256(), digest.data(), nullptr);
  identity.fingerprint = to_hex(digest);
  if (!key_file.empty()) identity.pem += '\n' + read_text_file(key_file);
  return identity;
}

Identity own_identity(const std::filesystem::path& file, const std::string& owner, const Names& host_names) {
  if (!std::filesystem::exists(file))
    storage::replace_file(file, as_bytes(self_signed(owner, host_names)), storage::Readers::owner);
  return read_identity(file, {});
}

Bytes unseeded_random(std::size_t count) {
  Bytes bytes(count);
  if (RAND_bytes(bytes.data(), static_cast<int>(count)) != 1) throw Error{"OpenSSL gives no random bytes"};
  return bytes;
}

}  // namespace lutra::shore
