#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "io/hdf5/calls.hpp"
#include "io/hdf5/seal.hpp"
#include "io/text/atomic_file.hpp"
#include "penstock/error.hpp"

namespace penstock::io::hdf5 {
namespace {

void silence_library() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

Handle file_access() {
  silence_library();
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  // Files are never changed in place, and many cluster file systems have no locks.
  H5Pset_file_locking(access.id(), false, true);
#endif
  // The default cache grows to 32 MB of file, and to many times that in memory.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  H5Pget_mdc_config(access.id(), &cache);
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = std::size_t{1} << 20U;
  H5Pset_mdc_config(access.id(), &cache);
  return access;
}

[[noreturn]] void fail_to_write_file(const std::string& name) {
  throw SystemError(fmt::format("cannot write {}: {}", name, last_error()));
}

Handle create_file(const std::string& name, const Handle& access) {
  // The 1.8 format is the oldest with checksums on its headers.
  H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  H5Pset_obj_track_times(creation.id(), false);
  Handle file(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, creation.id(), access.id()));
  if (file.id() < 0) {
    fail_to_write_file(name);
  }
  return file;
}

}  // namespace

File::File(Handle handle, const std::string& name)
    : handle_(std::move(handle)),
      root_(Handle(H5Gopen2(handle_.id(), "/", H5P_DEFAULT)), name, "/") {
  Checked::reading(root_, {})(root_.id());
}

File File::open(const std::filesystem::path& path) {
  if (::access(path.c_str(), R_OK) != 0) {
    throw InputError(
        fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(errno)));
  }
  if (!is_hdf5_file(path)) {
    throw InputError(fmt::format("{}: this is not an HDF5 file", path.string()));
  }
  if (has_broken_seal(path)) {
    throw InputError(fmt::format("{}: the file is damaged (its checksum is wrong)", path.string()));
  }
  const Handle access = file_access();
  Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()));
  if (file.id() < 0) {
    throw InputError(
        fmt::format("{}: the file is cut off or damaged ({})", path.string(), last_error()));
  }
  return {std::move(file), path.string()};
}

File File::in_memory() {
  const Handle access = file_access();
  H5Pset_fapl_core(access.id(), std::size_t{1} << 20U, false);
  // HDF5 tells open files apart by name, and first looks for that name on disk. No file can lie
  // within /dev/null, and no two lists of properties have had the same identifier.
  return {create_file(fmt::format("/dev/null/{}", access.id()), access), "HDF5 file"};
}

File File::create(const std::filesystem::path& path) {
  File file(create_file(path.string(), file_access()), path.string());
  file.needs_seal_ = true;
  return file;
}

void File::save(const std::filesystem::path& path) const {
  if (H5Fflush(handle_.id(), H5F_SCOPE_GLOBAL) < 0) {
    fail_to_write_file(path.string());
  }
  const ssize_t size = H5Fget_file_image(handle_.id(), nullptr, 0);
  std::string image(size > 0 ? static_cast<std::size_t>(size) : 0, '\0');
  if (size <= 0 || H5Fget_file_image(handle_.id(), image.data(), image.size()) < 0) {
    fail_to_write_file(path.string());
  }
  // HDF5 clears a flag in the image's superblock without renewing the checksum. Readers ignore
  // the flag in this version of the superblock, so the original is put back.
  constexpr std::size_t superblock_bytes = 48;
  void* memory = nullptr;
  if (H5Fget_vfd_handle(handle_.id(), H5P_DEFAULT, &memory) < 0) {
    fail_to_write_file(path.string());
  }
  std::copy_n(*static_cast<char**>(memory), superblock_bytes, image.begin());
  AtomicFile file(path);
  file.write(image);
  file.write(seal_of(image));
  file.commit();
}

void File::close() {
  const std::string name = root_.file_name();
  root_ = Group(Handle(), name, "/");
  if (H5Fget_obj_count(handle_.id(), H5F_OBJ_GROUP | H5F_OBJ_LOCAL) > 0) {
    throw std::logic_error(name + " is closed before its groups");
  }
  if (H5Fclose(handle_.release()) < 0) {
    fail_to_write_file(name);
  }
  if (needs_seal_) {
    seal_file(name);
  }
}

void File::reopen() {
  const std::string name = root_.file_name();
  needs_seal_ = false;
  close();
  const Handle access = file_access();
  H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);
  Handle file(H5Fopen(name.c_str(), H5F_ACC_RDWR, access.id()));
  if (file.id() < 0) {
    fail_to_write_file(name);
  }
  *this = File(std::move(file), name);
  needs_seal_ = true;
}

void skip_cleanup_at_exit() { H5dont_atexit(); }

bool is_hdf5_file(const std::filesystem::path& path) {
  // Reading from a pipe would take its bytes from the next reader.
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) {
    return false;
  }
  const std::string signature = "\x89HDF\r\n\x1a\n";
  std::string found = signature;
  std::ifstream file(path, std::ios::binary);
  // Some programs, MATLAB for one, put a header of their own before it.
  for (const std::streamoff offset : {0, 512, 1024, 2048}) {
    if (file.seekg(offset).read(found.data(), std::ssize(found)) && found == signature) {
      return true;
    }
  }
  return false;
}

std::string library_version() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned release = 0;
  H5get_libversion(&major, &minor, &release);
  return fmt::format("{}.{}.{}", major, minor, release);
}

}  // namespace penstock::io::hdf5
