// Runs SPIRV-Tools so that it returns. On bad input it may fail an assertion, throw, or work
// without end, and none of that may take the application down. An abandoned run leaks what it
// had allocated, since SPIRV-Tools is built without unwinding code; the budget bounds that.

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <new>
#if defined(__linux__)
#include <dlfcn.h>
#endif

namespace spvtools {
enum Extension : uint32_t;
bool GetExtensionFromString(const char* name, Extension* extension);
}  // namespace spvtools

extern "C" int spvValidateWithOptions(const void* context, const void* options,
                                      const void* binary, void* diagnostic);

namespace {

// The results beside those of spv_result_t; tools.rs has the same.
constexpr int kGaveUp = -1000;
constexpr int kOverBudget = -1001;

// The process's own function of this name, past the hidden ones below.
template <typename Function>
Function* OfProcess(const char* name, Function* otherwise) {
#if defined(__linux__)
  if (void* found = dlsym(RTLD_DEFAULT, name)) return reinterpret_cast<Function*>(found);
#endif
  return otherwise;
}

void* ProcessNew(size_t size) {
  static const auto allocate = OfProcess<void*(size_t)>("_Znwm", std::malloc);
  void* memory = allocate(size ? size : 1);
  if (!memory) throw std::bad_alloc{};
  return memory;
}

void ProcessDelete(void* memory) {
  static const auto release = OfProcess<void(void*)>("_ZdlPv", std::free);
  release(memory);
}

// Small blocks that SPIRV-Tools has freed, by exact size, for it to use again: the allocator would
// take a quarter of its time. Each came from the process's operator new, so the C++ library may
// free one behind our back.
class Pool {
 public:
  ~Pool() {
    for (size_t size = 0; size < kSizes; ++size) {
      while (void* block = Take(size)) ProcessDelete(block);
    }
  }

  void* Take(size_t size) {
    if (size >= kSizes || !first_[size]) return nullptr;
    void* block = first_[size];
    std::memcpy(&first_[size], block, sizeof(void*));
    bytes_ -= size;
    return block;
  }

  bool Keep(void* block, size_t size) {
    if (!block || size < sizeof(void*) || size >= kSizes || bytes_ > kMostBytes) return false;
    std::memcpy(block, &first_[size], sizeof(void*));
    first_[size] = block;
    bytes_ += size;
    return true;
  }

 private:
  static constexpr size_t kSizes = 1024;
  static constexpr size_t kMostBytes = 2 << 20;
  void* first_[kSizes] = {};
  size_t bytes_ = 0;
};

struct Budget {
  uint64_t bytes;
  double seconds;
  uint32_t allocations;
  Pool& pool;
};
struct OverBudget {};
struct FailedAssertion {};

// Set while this thread validates.
thread_local Budget* budget = nullptr;
// From one validation to the next, until it is released.
thread_local Pool* pool = nullptr;

// Time on the processor, so that a stop in a debugger or a busy machine costs nothing.
double SecondsOfThisThread() {
#if defined(__linux__)
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
#else
  return 0;
#endif
}

}  // namespace

#if defined(__linux__) && defined(__LP64__)
// These stand in for library functions. They are hidden, so only the code linked with them,
// which is SPIRV-Tools, calls them: the application and the driver never do.
#pragma GCC visibility push(hidden)
[[noreturn]] void OnAssertion(const char*, const char*, unsigned, const char*) asm("__assert_fail");
void* OnAllocation(size_t) asm("_Znwm");
void OnRelease(void*, size_t) noexcept asm("_ZdlPvm");
#pragma GCC visibility pop

void OnAssertion(const char* assertion, const char* file, unsigned line, const char*) {
  if (budget) throw FailedAssertion{};
  std::fprintf(stderr, "%s:%u: assertion `%s' failed\n", file, line, assertion);
  std::abort();
}

// SPIRV-Tools allocates all the time, which makes this the place to stop it.
void* OnAllocation(size_t size) {
  if (Budget* left = budget) {
    const bool looks_at_clock = ++left->allocations % 4096 == 0;
    if (size > left->bytes || (looks_at_clock && SecondsOfThisThread() > left->seconds)) {
      throw OverBudget{};
    }
    left->bytes -= size;
    if (void* block = left->pool.Take(size)) return block;
  }
  return ProcessNew(size);
}

void OnRelease(void* memory, size_t size) noexcept {
  Budget* left = budget;
  if (!left || !left->pool.Keep(memory, size)) ProcessDelete(memory);
}
#endif

extern "C" int raylint_validate(const void* context, const void* options, const void* binary,
                                void* diagnostic, uint64_t bytes, double seconds) noexcept {
  if (!pool) pool = new (std::nothrow) Pool;
  if (!pool) return kGaveUp;
  Budget left{bytes, SecondsOfThisThread() + seconds, 0, *pool};
  budget = &left;
  int result;
  try {
    result = spvValidateWithOptions(context, options, binary, diagnostic);
  } catch (const OverBudget&) {
    result = kOverBudget;
  } catch (...) {
    result = kGaveUp;
  }
  budget = nullptr;
  return result;
}

extern "C" void raylint_release_memory() noexcept {
  delete pool;
  pool = nullptr;
}

extern "C" bool raylint_knows_extension(const char* name) noexcept {
  spvtools::Extension extension;
  return spvtools::GetExtensionFromString(name, &extension);
}
