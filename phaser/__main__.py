from phaser.cli.main import main

main()
