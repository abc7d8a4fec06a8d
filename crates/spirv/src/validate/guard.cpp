// Runs SPIRV-Tools so that it returns. On bad input it may fail an assertion, throw, or work
// without end, and none of that may take the application down. An abandoned run leaks what it
// had allocated, since SPIRV-Tools is built without unwinding code; the budget bounds that.

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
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

struct Budget {
  uint64_t bytes;
  double seconds;
  uint32_t allocations;
};
struct OverBudget {};
struct FailedAssertion {};

// Set while this thread validates.
thread_local Budget* budget = nullptr;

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
// These two stand in for library functions. They are hidden, so only the code linked with them,
// which is SPIRV-Tools, calls them: the application and the driver never do.
#pragma GCC visibility push(hidden)
[[noreturn]] void OnAssertion(const char*, const char*, unsigned, const char*) asm("__assert_fail");
void* OnAllocation(size_t) asm("_Znwm");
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
  }
  // The process's own operator new, since its operator delete will free this.
  using New = void* (*)(size_t);
  static const New process_new = reinterpret_cast<New>(dlsym(RTLD_DEFAULT, "_Znwm"));
  void* memory = process_new ? process_new(size) : std::malloc(size ? size : 1);
  if (!memory) throw std::bad_alloc{};
  return memory;
}
#endif

extern "C" int raylint_validate(const void* context, const void* options, const void* binary,
                                void* diagnostic, uint64_t bytes, double seconds) noexcept {
  Budget left{bytes, SecondsOfThisThread() + seconds, 0};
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

extern "C" bool raylint_knows_extension(const char* name) noexcept {
  spvtools::Extension extension;
  return spvtools::GetExtensionFromString(name, &extension);
}
