// Stands in under Wine for the Linux tool of its own name, such as glslangValidator.exe. It hands
// over to the script that RAYLINT_TEST_HOST_TOOL names, and prints what that leaves in two files.

#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

static char* utf8(const wchar_t* text) {
  int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
  char* result = malloc(size);
  WideCharToMultiByte(CP_UTF8, 0, text, -1, result, size, NULL, NULL);
  return result;
}

static void* function_of_wine(const char* library, const char* name) {
  return (void*)GetProcAddress(GetModuleHandleA(library), name);
}

static char* unix_path(const wchar_t* path) {
  char* (*convert)(const wchar_t*) = function_of_wine("kernel32.dll", "wine_get_unix_file_name");
  char* converted = convert(path);
  return converted ? converted : utf8(path);
}

static void print_and_remove(const wchar_t* name, FILE* stream) {
  _setmode(_fileno(stream), _O_BINARY);
  FILE* file = _wfopen(name, L"rb");
  for (int byte; (byte = fgetc(file)) != EOF;) fputc(byte, stream);
  fclose(file);
  _wremove(name);
}

int wmain(int count, wchar_t** words) {
  static wchar_t self[32768], folder[32768], out[MAX_PATH], err[MAX_PATH];
  GetModuleFileNameW(NULL, self, ARRAYSIZE(self));
  GetCurrentDirectoryW(ARRAYSIZE(folder), folder);
  GetTempFileNameW(L"C:\\windows\\temp", L"out", 0, out);
  GetTempFileNameW(L"C:\\windows\\temp", L"err", 0, err);

  char **line = calloc(count + 5, sizeof *line), **next = line;
  *next++ = getenv("RAYLINT_TEST_HOST_TOOL");
  const wchar_t* paths[] = {self, folder, out, err};
  for (size_t i = 0; i < ARRAYSIZE(paths); ++i) *next++ = unix_path(paths[i]);
  for (int i = 1; i < count; ++i) {
    const wchar_t* word = words[i];
    BOOL is_path = word[0] == L'/' || (word[0] && word[1] == L':' && word[2] == L'\\');
    *next++ = is_path ? unix_path(word) : utf8(word);
  }

  int(WINAPI * spawn)(char**, int) = function_of_wine("ntdll.dll", "__wine_unix_spawnvp");
  int status = spawn(line, TRUE);
  print_and_remove(out, stdout);
  print_and_remove(err, stderr);
  return status;
}
