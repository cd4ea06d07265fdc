from multiop_server.cli import main

main()
