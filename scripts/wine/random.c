// Go programs take their random bytes from bcryptprimitives.dll, which Windows 10 has and Wine 8.0 lacks.
// scripts/test-windows builds this stand-in into its own Wine folder. It is no part of any release.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
