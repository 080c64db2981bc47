package main

import (
	"regexp"
	"strings"
)

var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*)  `)
	// flagInHelp finds the short name, the long name, and the = of a flag that takes a value.
	flagInHelp     = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)(=?)`)
	choicesInError = regexp.MustCompile(`must be one of (.*) but got`)
)

// addCommands reads the help.
func (s *survey) addCommands() error {
	help, err := s.run("--help")
	if err != nil {
		return err
	}
	for _, command := range commandInHelp.FindAllStringSubmatch(string(help), -1) {
		if err := s.addFlags(command[1]); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) addFlags(command string) error {
	help, err := s.run(command, "--help")
	if err != nil {
		return err
	}
	s.add("command", command)
	for _, flag := range flagInHelp.FindAllStringSubmatch(string(help), -1) {
		short, long, equals := flag[1], flag[2], flag[3]
		s.add("flag", command, long+equals)
		if short != "" {
			s.add("flag", command, short, "for", long)
		}
		if equals != "" {
			s.addChoices(command, long)
		}
	}
	return nil
}

// addChoices learns from a refusal which values a flag really takes, as the help is only prose.
func (s *survey) addChoices(command, flag string) {
	_, err := s.run(command, flag+"=?")
	if err == nil {
		return
	}
	if found := choicesInError.FindStringSubmatch(err.Error()); found != nil {
		for choice := range strings.SplitSeq(found[1], ",") {
			if choice = strings.Trim(choice, `"`); choice != "" {
				s.add("flag", command, flag+"="+choice)
			}
		}
	}
}
