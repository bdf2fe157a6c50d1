#include "study/run/collectives.hpp"

#include <cstring>
#include <exception>
#include <span>

#include "parallel/tickets.hpp"

namespace penstock::study {
namespace {

parallel::Bytes pack_texts(const Texts& texts) {
  parallel::Bytes bytes;
  for (const std::string& text : texts) {
    const std::size_t size = text.size();
    const std::size_t at = bytes.size();
    bytes.resize(at + sizeof size + size);
    std::memcpy(&bytes[at], &size, sizeof size);
    std::memcpy(&bytes[at] + sizeof size, text.data(), size);
  }
  return bytes;
}

Texts unpack_texts(std::span<const std::byte> bytes) {
  Texts texts;
  while (!bytes.empty()) {
    std::size_t size = 0;
    std::memcpy(&size, bytes.data(), sizeof size);
    texts.emplace_back(reinterpret_cast<const char*>(bytes.data()) + sizeof size, size);
    bytes = bytes.subspan(sizeof size + size);
  }
  return texts;
}

}  // namespace

bool root_says(bool answer, const parallel::Communicator& ranks) {
  parallel::Bytes flag(answer ? 1 : 0);
  ranks.broadcast(flag);
  return !flag.empty();
}

void on_root(const parallel::Communicator& ranks, const std::function<void()>& work) {
  ranks.together(ranks.is_root() ? work : [] {});
}

void run_while_others_sleep(const parallel::Communicator& ranks,
                            const std::function<void()>& work) {
  std::exception_ptr failure;
  try {
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  parallel::wait_asleep(ranks);
  ranks.together([&] {
    if (failure) {
      std::rethrow_exception(failure);
    }
  });
}

Texts broadcast_texts(const Texts& texts, const parallel::Communicator& ranks) {
  parallel::Bytes bytes = pack_texts(texts);
  ranks.broadcast(bytes);
  return unpack_texts(bytes);
}

std::vector<Texts> all_gather_texts(const Texts& mine, const parallel::Communicator& ranks) {
  std::vector<Texts> all;
  for (const parallel::Bytes& bytes : ranks.all_gather(pack_texts(mine))) {
    all.push_back(unpack_texts(bytes));
  }
  return all;
}

}  // namespace penstock::study
