!include LogicLib.nsh
!include WordFunc.nsh

; Puts the `ritz` command in a folder that is on every user's PATH, so that PATH itself is never edited.
; The app may be anywhere: the installer's /D= chooses its folder, and an update keeps that.
!macro customInstall
  ${WordReplace} "$INSTDIR" "%" "%%" "+" $1
  ; A batch file is read in the console's code page, which need not hold the user's name. A variable can.
  ${WordReplace} "$LOCALAPPDATA\" "%" "%%" "+" $2
  StrLen $3 $2
  StrCpy $4 $1 $3
  ${If} $4 == $2
    StrCpy $1 $1 "" $3
    StrCpy $1 "%LOCALAPPDATA%\$1"
  ${EndIf}
  System::Call 'user32::CharToOemW(w r1, m .r1)'
  FileOpen $0 "$LOCALAPPDATA\Microsoft\WindowsApps\ritz.cmd" w
  FileWrite $0 '@"$1\resources\app\runtime\bin\ritz.cmd" %*$\r$\n'
  FileClose $0
!macroend

!macro customUnInstall
  Delete "$LOCALAPPDATA\Microsoft\WindowsApps\ritz.cmd"
!macroend
