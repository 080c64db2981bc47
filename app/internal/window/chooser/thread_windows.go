//go:build !headless

package chooser

import "golang.org/x/sys/windows"

// prepareThread starts COM, which Windows' dialog for folders needs and the library does not start.
func prepareThread() (release func()) {
	if windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED) != nil {
		return func() {} // it has been started
	}
	return windows.CoUninitialize
}
