// A whole translation. Its type makes the compiler name any message that is missing.
// Use it as `cli("outil", { messages: french })`.

import type { Messages } from "argsh";

export const french: Messages = {
  // Help
  "the command awaits something that can never happen":
    "la commande attend quelque chose qui ne peut plus arriver",
  "{count} more": "{count} autres",
  'no word after "--" is a command or an option':
    "après « -- », aucun mot n'est une commande ni une option",
  "Run {program} with no command to open its shell.":
    "Lancez {program} sans commande pour ouvrir son shell.",
  "type {plain} in place of {typed}": "tapez {plain} à la place de {typed}",
  "type a plain space in place of {typed}": "tapez une espace simple à la place de {typed}",
  "{job}: done": "{job} : terminé",
  "{arrows} move": "{arrows} déplacer",
  "Space marks": "Espace coche",
  "Ctrl-A all": "Ctrl-A tout",
  "Enter accepts": "Entrée valide",
  "not available": "indisponible",
  "{choice} cannot be chosen: {reason}": "impossible de choisir {choice} : {reason}",
  "what was typed or pasted before this question is dropped":
    "ce qui a été tapé ou collé avant cette question est ignoré",
  "In PowerShell, pipe it to Out-String and iex. In nushell, save it and source the file.":
    "Dans PowerShell, passez-la à Out-String puis à iex. Dans nushell, enregistrez-la et chargez le fichier avec source.",
  "Usage:": "Utilisation :",
  "[options]": "[options]",
  "<command>": "<commande>",
  "[command]": "[commande]",
  "Aliases: {names}": "Alias : {names}",
  "Arguments": "Arguments",
  "Commands": "Commandes",
  "Options": "Options",
  "Global options": "Options globales",
  "Examples": "Exemples",
  "default": "par défaut",
  "required": "obligatoire",
  "required without {other}": "obligatoire sans {other}",
  "repeatable": "répétable",
  "choices: {choices}": "choix : {choices}",
  "default: {value}": "par défaut : {value}",
  "env: {variable}": "variable : {variable}",
  "Show the version": "Afficher la version",
  "Show this help": "Afficher cette aide",
  "Show help for a command": "Afficher l'aide d'une commande",

  // Usage errors
  "{others} or {last}": "{others} ou {last}",
  "did you mean {name}?": "vouliez-vous dire {name} ?",
  "unknown command {word}": "commande inconnue {word}",
  "unknown option {flag}": "option inconnue {flag}",
  "{flag} must come after {command}": "{flag} doit suivre {command}",
  "missing command": "il manque une commande",
  "missing argument {name}": "il manque l'argument {name}",
  "missing option {name}": "il manque l'option {name}",
  "or set {variable}": "ou définissez {variable}",
  "missing value for {option}": "il manque la valeur de {option}",
  "to use that word, write {word}": "pour donner ce mot, écrivez {word}",
  "unexpected argument {word}": "argument inattendu {word}",
  "unexpected arguments {words}": "arguments inattendus {words}",
  "to give {name} several words, write {text}":
    "pour donner plusieurs mots à {name}, écrivez {text}",
  "{option} cannot be used with {other}": "{option} est incompatible avec {other}",
  "{option} needs {other}": "{option} exige {other}",
  "invalid value {value} for {name}": "valeur incorrecte {value} pour {name}",
  "invalid value in {source} for {name}": "valeur incorrecte dans {source} pour {name}",
  "choose {choices}": "choisissez {choices}",
  "expected {form}": "forme attendue : {form}",
  "expected a number": "il faut un nombre",
  "expected a whole number": "il faut un nombre entier",
  "expected true or false": "il faut true ou false",
  "expected 1 to {most} keys, none empty": "il faut de 1 à {most} clés non vides",
  "the dot may separate thousands": "le point peut séparer les milliers",
  "write {small} or {large}": "écrivez {small} ou {large}",

  // Configs, modules and executables
  "the setting {key}": "le réglage {key}",
  "the settings must be an object of keys and values":
    "les réglages doivent former un objet de clés et de valeurs",
  "cannot load {command}: {reason}": "impossible de charger {command} : {reason}",
  "its module's default export is not a program":
    "l'export par défaut de son module n'est pas un programme",
  "cannot load commands: {folder} is not a folder":
    "impossible de charger les commandes : {folder} n'est pas un dossier",
  "cannot find the executable {name} in {folder}": "exécutable {name} introuvable dans {folder}",
  "cannot run {path}: {reason}": "impossible de lancer {path} : {reason}",
  "a batch file needs a shell, which could change the words":
    "un fichier batch exige un shell, qui pourrait modifier les mots",
  "Deno needs {flag} for {target}": "Deno exige {flag} pour {target}",

  // Completion scripts and manuals
  "<shell>": "<shell>",
  "Print a completion script": "Afficher un script de complétion",
  "In bash or zsh, eval its output. In fish, pipe it to source.":
    "Dans bash ou zsh, passez sa sortie à eval. Dans fish, envoyez-la à source.",
  "Name": "Nom",
  "Synopsis": "Synopsis",
  "Description": "Description",
  "Command reference": "Référence des commandes",
  "Modes: {names}": "Modes : {names}",

  // The shell
  "Shell commands": "Commandes du shell",
  "[command...]": "[commande...]",
  "[name]": "[nom]",
  "[code]": "[code]",
  "<statement>": "<instruction>",
  'Type a command, or "help <command>" to learn about it.':
    "Tapez une commande, ou « help <commande> » pour en savoir plus.",
  "Also list the commands of the other modes": "Lister aussi les commandes des autres modes",
  "In {mode} mode": "En mode {mode}",
  "Commands of the {mode} mode": "Commandes du mode {mode}",
  "Show or change the mode": "Afficher ou changer le mode",
  "List the lines entered so far": "Lister les lignes déjà saisies",
  "Clear the screen": "Effacer l'écran",
  "Leave the shell": "Quitter le shell",
  "an exit code is from 0 to 255": "un code de sortie va de 0 à 255",
  "Press Ctrl-C again, or Ctrl-D, to exit.": "Pour quitter, refaites Ctrl-C, ou faites Ctrl-D.",
  "line {number}": "ligne {number}",
  "failed with exit code {code}": "échec avec le code de sortie {code}",
  "unclosed {quote} quote": "guillemet {quote} non fermé",
  "a line must follow the last backslash":
    "une ligne doit suivre la dernière barre oblique inverse",
  "the statement is unfinished": "l'instruction est inachevée",
  "the line has more than {count} words": "la ligne compte plus de {count} mots",
  "commands are nested more than {depth} deep":
    "les commandes s'imbriquent sur plus de {depth} niveaux",
  "the name of one file must follow >": "un seul nom de fichier doit suivre >",
  "a command must follow |": "une commande doit suivre |",
  "only the standard output can be redirected": "seule la sortie standard peut être redirigée",
  "cannot write to {target}: {reason}": "impossible d'écrire dans {target} : {reason}",

  // The editor, input and history
  "(reverse-i-search)`{query}': ": "(recherche) « {query} » : ",
  "(failed reverse-i-search)`{query}': ": "(recherche vaine) « {query} » : ",
  "{first}-{last} of {total}": "{first}-{last} sur {total}",
  "and {count} more": "et {count} de plus",
  "the line is longer than 16 MiB": "la ligne dépasse 16 Mio",
  "the paste would make the line longer than 16 MiB":
    "avec ce collage, la ligne dépasserait 16 Mio",
  "the text is not valid {encoding}; save it as UTF-8":
    "le texte n'est pas en {encoding} valide ; enregistrez-le en UTF-8",
  "the text has NUL bytes; if it is UTF-16, save it as UTF-8":
    "le texte contient des octets NUL ; s'il est en UTF-16, enregistrez-le en UTF-8",
  "the input is a folder, not a file or a pipe":
    "l'entrée est un dossier, et non un fichier ou un tube",
  "cannot read the input: {reason}": "impossible de lire l'entrée : {reason}",
  "cannot use the history file: {reason}": "impossible d'utiliser l'historique : {reason}",
  "cannot write the history file: {reason}": "impossible d'écrire l'historique : {reason}",
  "skipped {count} of the entries in {file}: {reason}": ({ count, file, reason }) =>
    `${count} ${count === 1 ? "entrée ignorée" : "entrées ignorées"} dans ${file} : ${reason}`,
  "HOME is not set, or may not be read (--allow-env)":
    "HOME n'est pas défini, ou ne peut pas être lu (--allow-env)",

  // Questions and progress
  "yes": "oui",
  "no": "non",
  "y": "o",
  "n": "n",
  "answer {yes} or {no}": "répondez {yes} ou {no}",
  "no match": "aucun résultat",
  "Space marks, Enter accepts": "Espace coche, Entrée valide",
  "Which one?": "Laquelle ?",
  "that is not valid": "ce n'est pas valide",
  "invalid answer to {question}: {reason}": "réponse incorrecte à {question} : {reason}",
  "the input ended with no answer to {question}":
    "l'entrée s'est terminée sans réponse à {question}",
  "there is no terminal to ask on": "aucun terminal pour poser la question",
  "{time} left": "encore {time}",
  "{job}: ended": "{job} : terminé",
};
