from rulebook._interfaces.cli.process import main

main()
