//go:build headless

package app

import "errors"

func openWindow([]string, bool, string) error {
	return errors.New("this build has no window; use a command such as `meshmatch match A B -o DIR`, or see `meshmatch --help`")
}
