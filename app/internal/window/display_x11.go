//go:build !headless && linux && !wayland

package window

// #cgo LDFLAGS: -lX11
// #include <X11/Xlib.h>
import "C"

// hasDisplay asks the X server itself, as Fyne ends the program where it cannot be reached.
func hasDisplay() bool {
	display := C.XOpenDisplay(nil)
	if display != nil {
		C.XCloseDisplay(display)
	}
	return display != nil
}
