from rulebook._cli.main import main

main()
