; Puts the `ritz` command in a folder that is on every user's PATH, so that PATH itself is never edited.
; The batch file names the app's folder through a variable, since the user's name need not be ASCII.
!macro customInstall
  FileOpen $0 "$LOCALAPPDATA\Microsoft\WindowsApps\ritz.cmd" w
  FileWrite $0 '@"%LOCALAPPDATA%\Programs\${APP_FILENAME}\resources\app\runtime\bin\ritz.cmd" %*$\r$\n'
  FileClose $0
!macroend

!macro customUnInstall
  Delete "$LOCALAPPDATA\Microsoft\WindowsApps\ritz.cmd"
!macroend
