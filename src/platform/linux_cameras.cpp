#include "platform/linux_cameras.hpp"

#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "platform/descriptor.hpp"

namespace lutra::platform {
namespace {

constexpr int picture_timeout_ms = 3000;

class LinuxCamera final : public Camera {
public:
  LinuxCamera(const std::string& path, int width, int height)
      : path_{path}, device_{Descriptor::open(path, O_RDWR | O_NONBLOCK)} {
    choose_format(width, height);
    v4l2_requestbuffers request{.count = 2, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
    control(VIDIOC_REQBUFS, request);
    for (std::uint32_t index = 0; index < request.count; ++index) {
      v4l2_buffer buffer = buffer_at(index);
      control(VIDIOC_QUERYBUF, buffer);
      void* memory = mmap(nullptr, buffer.length, PROT_READ, MAP_SHARED, device_.get(), buffer.m.offset);
      if (memory == MAP_FAILED) throw_errno("cannot map the pictures of " + path_);
      buffers_.emplace_back(static_cast<std::uint8_t*>(memory),
                            [size = buffer.length](std::uint8_t* start) { munmap(start, size); });
      control(VIDIOC_QBUF, buffer);
    }
    int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    control(VIDIOC_STREAMON, type);
  }

  // The queued pictures are stale, since they were taken just after the last call. They are dropped for a new one.
  Picture grab() override {
    for (std::size_t stale = buffers_.size(); stale > 0 && has_picture(0); --stale) take();
    for (int tries = 0; tries < 10 && has_picture(picture_timeout_ms); ++tries) {
      if (Picture picture = take(); !picture.bytes.empty()) return picture;
    }
    throw Error{"{} gives no picture", path_};
  }

private:
  static v4l2_buffer buffer_at(std::uint32_t index) {
    return {.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
  }

  template <class Argument>
  void control(unsigned long request, Argument& argument) {
    if (TEMP_FAILURE_RETRY(ioctl(device_.get(), request, &argument)) < 0) throw_errno("cannot use the camera " + path_);
  }

  void choose_format(int width, int height) {
    for (const std::uint32_t wanted : {V4L2_PIX_FMT_MJPEG, V4L2_PIX_FMT_YUYV}) {
      v4l2_format format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
      format.fmt.pix = {static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height), wanted, V4L2_FIELD_NONE};
      control(VIDIOC_S_FMT, format);
      const v4l2_pix_format& given = format.fmt.pix;
      shape_ = {wanted == V4L2_PIX_FMT_YUYV ? Picture::Format::yuyv : Picture::Format::jpeg,
                static_cast<int>(given.width), static_cast<int>(given.height), static_cast<int>(given.bytesperline)};
      if (given.pixelformat == wanted) return;
    }
    throw Error{"{} offers neither Motion JPEG nor YUYV", path_};
  }

  bool has_picture(int timeout_ms) {
    pollfd wait{device_.get(), POLLIN};
    return TEMP_FAILURE_RETRY(poll(&wait, 1, timeout_ms)) > 0;
  }

  // The picture has no bytes if the driver reports it as damaged.
  Picture take() {
    v4l2_buffer buffer = buffer_at(0);
    control(VIDIOC_DQBUF, buffer);
    Picture picture = shape_;
    if ((buffer.flags & V4L2_BUF_FLAG_ERROR) == 0)
      append(picture.bytes, {buffers_.at(buffer.index).get(), std::min(buffer.bytesused, buffer.length)});
    control(VIDIOC_QBUF, buffer);
    return picture;
  }

  std::string path_;
  Descriptor device_;
  Picture shape_;
  std::vector<std::shared_ptr<std::uint8_t>> buffers_;
};

}  // namespace

std::unique_ptr<Camera> LinuxCameras::open(const std::string& path, int width, int height) {
  return std::make_unique<LinuxCamera>(path, width, height);
}

}  // namespace lutra::platform
