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
#elif defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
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
Function* OfProcess([[maybe_unused]] const char* name, Function* otherwise) {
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
#elif defined(_WIN32)
  FILETIME start{}, end{}, kernel{}, user{};
  GetThreadTimes(GetCurrentThread(), &start, &end, &kernel, &user);
  const auto seconds = [](FILETIME time) {
    return static_cast<double>(uint64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime) * 1e-7;
  };
  return seconds(kernel) + seconds(user);
#else
  return 0;
#endif
}

[[noreturn]] void Failed(const char* assertion, const char* file, unsigned line) {
  if (budget) throw FailedAssertion{};
  std::fprintf(stderr, "%s:%u: assertion `%s' failed\n", file, line, assertion);
  std::abort();
}

// SPIRV-Tools allocates all the time, which makes this the place to stop it.
inline void* Allocate(size_t size) {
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

inline void Release(void* memory, size_t size) noexcept {
  Budget* left = budget;
  if (!left || !left->pool.Keep(memory, size)) ProcessDelete(memory);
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
  Failed(assertion, file, line);
}
void* OnAllocation(size_t size) { return Allocate(size); }
void OnRelease(void* memory, size_t size) noexcept { Release(memory, size); }

#elif defined(_WIN32)
// Each DLL has its own, so the application and the driver never call these.
void* operator new(size_t size) { return Allocate(size); }
void operator delete(void* memory, size_t size) noexcept { Release(memory, size); }
void operator delete(void* memory) noexcept { ProcessDelete(memory); }

#if defined(__MINGW32__)
[[noreturn]] void OnAssertion(const char*, const char*, unsigned) asm("_assert");
void OnAssertion(const char* assertion, const char* file, unsigned line) {
  Failed(assertion, file, line);
}
#endif

// The other form of assert(). With the C runtime as a DLL, code calls it through this pointer.
#if defined(_WIN64) && (defined(__MINGW32__) || defined(_DLL))
extern "C" {
void (*__imp__wassert)(const wchar_t*, const wchar_t*, unsigned) =
    [](const wchar_t*, const wchar_t*, unsigned line) { Failed("?", "SPIRV-Tools", line); };
}
#elif !defined(_DLL) && defined(_MSC_VER)
extern "C" void __cdecl _wassert(const wchar_t*, const wchar_t*, unsigned line) {
  Failed("?", "SPIRV-Tools", line);
}
#endif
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
