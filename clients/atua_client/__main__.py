from atua_client.cli import main

main()
