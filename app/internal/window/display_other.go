//go:build !headless && (!linux || wayland)

package window

func hasDisplay() bool { return true }
