#include "devices/jpeg_fitter.hpp"

#include <array>
#include <memory>

#include <turbojpeg.h>

#include "base/error.hpp"

namespace lutra::devices {
namespace {

using Handle = std::unique_ptr<void, int (*)(tjhandle)>;

constexpr std::array qualities{75, 50, 30};
constexpr int last_step = 5 * qualities.size() - 1;
constexpr int longest_side = 8192;

// Brightness and the two colour differences, each row by row. The colours may have fewer samples.
struct Planes {
  int width = 0;
  int height = 0;
  int sampling = TJSAMP_422;
  std::array<Bytes, 3> planes;

  int plane_width(int plane) const { return tjPlaneWidth(plane, width, sampling); }
  int plane_height(int plane) const { return tjPlaneHeight(plane, height, sampling); }
  int count() const { return sampling == TJSAMP_GRAY ? 1 : 3; }

  void allocate() {
    if (width < 2 || height < 2 || width > longest_side || height > longest_side || sampling < 0)
      throw Error{"a picture of {} by {} cannot be used", width, height};
    for (int plane = 0; plane < count(); ++plane)
      planes.at(plane).resize(static_cast<std::size_t>(plane_width(plane)) * plane_height(plane));
  }
};

// Cheap cameras write small faults into every picture, which the decoder only warns of.
Planes from_jpeg(ByteView jpeg) {
  const Handle decoder{tjInitDecompress(), tjDestroy};
  const auto complaint = [&] { return std::string{tjGetErrorStr2(decoder.get())}; };
  Planes image;
  int colours = 0;
  const bool header_is_clean = tjDecompressHeader3(decoder.get(), jpeg.data(), jpeg.size(), &image.width, &image.height,
                                                   &image.sampling, &colours) == 0;
  const std::string of_header = complaint();
  // The size is filled in only if the whole header could be read.
  if (image.width <= 0) throw Error{"the camera's picture is damaged: {}", header_is_clean ? "it is empty" : of_header};
  image.allocate();
  std::array starts{image.planes[0].data(), image.planes[1].data(), image.planes[2].data()};
  if (tjDecompressToYUVPlanes(decoder.get(), jpeg.data(), jpeg.size(), starts.data(), 0, nullptr, 0, 0) == 0)
    return image;
  // After one warning the decoder calls even a fatal error a warning, and only its text shows the difference.
  const std::string of_picture = complaint();
  if (tjGetErrorCode(decoder.get()) == TJERR_WARNING && (header_is_clean || of_picture == of_header)) return image;
  throw Error{"the camera's picture is damaged: {}", of_picture};
}

Planes from_yuyv(const Picture& picture) {
  Planes image{picture.width / 2 * 2, picture.height};
  image.allocate();
  if (picture.row_bytes < 2 * image.width ||
      std::ssize(picture.bytes) < std::ptrdiff_t{picture.row_bytes} * image.height)
    throw Error{"the camera's picture is cut short"};
  std::array out{image.planes[0].data(), image.planes[1].data(), image.planes[2].data()};
  for (int row = 0; row < image.height; ++row) {
    const std::uint8_t* in = picture.bytes.data() + std::ptrdiff_t{row} * picture.row_bytes;
    for (int pair = 0; pair < image.width / 2; ++pair) {
      for (const int plane : {0, 1, 0, 2}) *out.at(plane)++ = *in++;
    }
  }
  return image;
}

Planes halved(const Planes& image) {
  Planes half{std::max(image.width / 2, 2), std::max(image.height / 2, 2), image.sampling};
  half.allocate();
  for (int plane = 0; plane < half.count(); ++plane) {
    const int width = image.plane_width(plane);
    const int last_row = image.plane_height(plane) - 1;
    const int half_width = half.plane_width(plane);
    std::uint8_t* out = half.planes.at(plane).data();
    for (int row = 0; row < half.plane_height(plane); ++row) {
      const std::uint8_t* upper = image.planes.at(plane).data() + std::min(2 * row, last_row) * width;
      const std::uint8_t* lower = image.planes.at(plane).data() + std::min(2 * row + 1, last_row) * width;
      for (int column = 0; column < half_width; ++column) {
        const int left = std::min(2 * column, width - 1);
        const int right = std::min(left + 1, width - 1);
        *out++ = static_cast<std::uint8_t>((upper[left] + upper[right] + lower[left] + lower[right] + 2) / 4);
      }
    }
  }
  return half;
}

Bytes to_jpeg(const Planes& image, int quality) {
  const Handle encoder{tjInitCompress(), tjDestroy};
  unsigned long size = tjBufSize(image.width, image.height, image.sampling);
  Bytes jpeg(size);
  std::uint8_t* out = jpeg.data();
  std::array starts{image.planes[0].data(), image.planes[1].data(), image.planes[2].data()};
  // A progressive file has tables of its own, which saves 400 bytes that a thin link would feel.
  if (tjCompressFromYUVPlanes(encoder.get(), starts.data(), image.width, nullptr, image.height, image.sampling, &out,
                              &size, quality, TJFLAG_NOREALLOC | (image.width <= 160 ? TJFLAG_PROGRESSIVE : 0)) != 0)
    throw Error{"the picture cannot be packed: {}", tjGetErrorStr2(encoder.get())};
  jpeg.resize(size);
  return jpeg;
}

}  // namespace

Bytes JpegFitter::fit(const Picture& picture, std::size_t max_bytes) {
  constexpr int steps_per_size = qualities.size();
  Planes image = picture.format == Picture::Format::jpeg ? from_jpeg(picture.bytes) : from_yuyv(picture);
  for (int halvings = 0;; ++step_) {
    for (; halvings < step_ / steps_per_size; ++halvings) image = halved(image);
    Bytes jpeg = to_jpeg(image, qualities.at(step_ % steps_per_size));
    if (jpeg.size() > max_bytes && step_ < last_step) continue;
    if (step_ > 0 && 3 * jpeg.size() < 2 * max_bytes) --step_;
    return jpeg;
  }
}

}  // namespace lutra::devices
