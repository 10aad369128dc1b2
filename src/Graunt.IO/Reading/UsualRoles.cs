namespace Graunt.IO.Reading;

/// <summary>The columns that several kinds of file share, with their usual English, French and German names.</summary>
internal static class UsualRoles
{
    public static Role Id { get; } = new("id", RoleKind.Text,
        "member id,member no,member number,member ref,member,policy id,policy no,policy number,policy,pol num,person id,life id,patient id,"
        + "subject,subject id,identifier,matricule,identifiant,numero de police,no police,numero adherent,numero assure,"
        + "versicherungsnummer,vertragsnummer,policennummer,personalnummer,mitgliedsnummer,kennung")
    { Optional = true, Blanks = true, Covariate = true, KeepsCase = true };

    public static Role Amount { get; } = new("amount", RoleKind.Number,
        "pension,annual pension,pension amount,annuity amount,annual amount,benefit amount,sum assured,sum insured,face amount,"
        + "montant,rente,montant rente,montant de la rente,rente annuelle,capital assure,betrag,jahresrente,rentenhohe,versicherungssumme")
    { Optional = true, Blanks = true, Covariate = true };

    public static Role Sex { get; } =
        new("sex", RoleKind.Any, "gender,sexe,genre,geschlecht") { Optional = true, Blanks = true, Covariate = true };

    public static Role Birth { get; } = new("birth", RoleKind.Date,
        "date of birth,birth date,dob,born,birthday,date birth,birth dt,date de naissance,date naissance,naissance,ddn,ne le,nee le,"
        + "geburtsdatum,geburtstag,geburt,geboren,geb datum");

    public static Role Entry { get; } = new("entry", RoleKind.Date,
        "entry date,date of entry,date entry,doe,date in,start,start date,commencement,commencement date,issue date,date joined,join date,"
        + "date d'entree,date entree,entree,date de debut,date debut,debut,date d'effet,date d'adhesion,date de souscription,"
        + "eintritt,eintrittsdatum,beginn,versicherungsbeginn,zugang,zugangsdatum");

    public static Role Exit { get; } = new("exit", RoleKind.Date,
        "exit date,date of exit,date exit,dox,date out,end,end date,termination date,term date,date left,date of leaving,leaving date,"
        + "date de sortie,date sortie,sortie,date de fin,date fin,fin,austritt,austrittsdatum,ende,abgang,abgangsdatum")
    { Blanks = true };

    public static Role Death { get; } = new("death", RoleKind.Date,
        "date of death,death date,date death,dod,date de deces,date du deces,date deces,sterbedatum,todesdatum,todestag")
    { Blanks = true };

    public static Role Onset { get; } = new("onset", RoleKind.Date,
        "onset date,date of onset,diagnosis date,date of diagnosis,disability date,date of disablement,date de survenance,survenance,"
        + "leistungsbeginn,diagnosedatum")
    { Optional = true, Blanks = true };

    public static Role Status { get; } = new("status", RoleKind.Status,
        "dead,death,died,deceased,event,is dead,death flag,death indicator,vital status,exit status,exit reason,reason for exit,exit type,"
        + "mode of exit,outcome,statut,etat,deces,decede,motif de sortie,cause de sortie,motif sortie,"
        + "zustand,tod,verstorben,abgangsgrund,austrittsgrund");

    public static Role Age { get; } =
        new("age", RoleKind.Number, "x,attained age,age x,age last birthday,ages,age atteint,alter,lebensalter")
        { Small = true };

    public static Role Year { get; } =
        new("year", RoleKind.Number, "calendar year,annee,annee civile,jahr,kalenderjahr") { Optional = true };

    public static Role Duration { get; } = new("duration", RoleKind.Number, "duree,anciennete,dauer") { Optional = true, Small = true };

    public static Role Deaths { get; } = new("deaths", RoleKind.Number,
        "death,dx,death count,number of deaths,no of deaths,actual deaths,observed deaths,deces,nombre de deces,nb deces,"
        + "tote,todesfalle,todesfaelle,sterbefalle,sterbefaelle,gestorbene");

    public static Role Exposure { get; } = new("exposure", RoleKind.Number,
        "exposures,central exposure,exposed to risk,central exposed to risk,exposure to risk,etr,person years,life years,pyears,"
        + "exposure years,exposition,expo,exposition centrale,exposition au risque,personenjahre,risikojahre,verweildauer");
}
